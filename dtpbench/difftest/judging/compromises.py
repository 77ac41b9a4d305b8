"""Judges what backends claim of wishes and costs, by evidence and never by vote."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

from dtpbench.checking.account import account_of
from dtpbench.checking.verifier import verify
from dtpbench.difftest.judging.blame import Failure, Replies, Verdict, evident_failures, overruns
from dtpbench.difftest.judging.cheapest import brute_force_compromise
from dtpbench.difftest.judging.exhaustive import QUICK_EFFORT
from dtpbench.difftest.judging.optima import FINAL
from dtpbench.difftest.judging.replies import Kind
from dtpbench.difftest.making.cases import Case, Truth
from dtpbench.difftest.making.questions import without_question
from dtpbench.model.numbers import Number, decimal_text
from dtpbench.model.problem import stated
from dtpbench.planning.minimizing.optimum import Optimum


def judge_compromise(case: Case, replies: Replies, timeout: float) -> Verdict:
    problem = without_question(case.problem)
    exact = brute_force_compromise(problem, effort=QUICK_EFFORT)
    known = [(None, "a verified model from brute force", exact.model)]
    known += [(None, case.truth.evidence, case.truth.model)] if case.truth else []
    witnessed = [
        (account_of(stated(problem), model).totals, label, Truth("sat", evidence, model))
        for label, evidence, model in (
            *known,
            *((label, f"a verified model from {label}", r.model) for label, r in replies.items()),
        )
        if model is not None and not verify(problem, model)
    ]
    totals, witness, truth = min(witnessed, key=lambda each: each[0], default=([], None, None))
    case = replace(case, truth=truth)
    failures = [*evident_failures(case, replies), *overruns(case, replies, timeout)]
    claims = {label: r.optimum for label, r in replies.items() if r.optimum is not None}
    for label, claim in claims.items():
        if truth and _excludes(claim, totals):
            evidence = f"{truth.evidence} has {' then '.join(map(decimal_text, totals))}"
        elif _contradict(claim, exact):
            evidence = f"brute force says {exact}"
        else:
            continue
        kind = Kind.WRONG_UNSAT if claim.status == "unsat" else Kind.WRONG_OPTIMUM
        failures.append(Failure(kind, (label,), f"it says {claim}, but {evidence}", case, witness))
    if not failures:
        failures += _disagreements(case, claims)
    return Verdict(exact.status if exact.status in FINAL else None, failures)


def _least(claim: Optimum) -> list[Number]:
    """The totals that, by this claim, no schedule's come before."""
    if claim.status in FINAL:
        return [each for each in claim.objectives if each is not None]
    settled = [each for each in claim.objectives[:-1] if each is not None]
    return [] if claim.bound is None else [*settled, claim.bound]


def _excludes(claim: Optimum, totals: list[Number]) -> bool:
    least = _least(claim)
    if claim.status == "infimum":
        return totals[: len(least)] <= least
    return claim.status == "unsat" or totals[: len(least)] < least


def _contradict(claim: Optimum, final: Optimum) -> bool:
    if final.status not in FINAL:
        return False
    if claim.status in FINAL:
        return (claim.status, _least(claim)) != (final.status, _least(final))
    return final.status != "unsat" and _least(claim) > _least(final)


def _disagreements(case: Case, claims: dict[str, Optimum]) -> Iterator[Failure]:
    for (label, claim), (other, rival) in combinations(sorted(claims.items()), 2):
        if _contradict(claim, rival) or _contradict(rival, claim):
            detail = f"{label} says {claim}; {other} says {rival}; nothing proves who is wrong"
            yield Failure(Kind.DISAGREEMENT, (label, other), detail, case)
            return
