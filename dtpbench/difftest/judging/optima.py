"""Judges what backends claim of an optimum, by evidence and never by vote."""

from collections.abc import Iterator
from dataclasses import replace

from dtpbench.checking.verifier import verify
from dtpbench.difftest.judging.blame import Failure, Replies, Verdict, evident_failures, overruns
from dtpbench.difftest.judging.exhaustive import QUICK_EFFORT, brute_force_optimum
from dtpbench.difftest.judging.replies import Kind
from dtpbench.difftest.making.cases import Case, Truth
from dtpbench.difftest.making.questions import Question, without_question
from dtpbench.model.numbers import Number, decimal_text
from dtpbench.planning.minimizing.optimum import Optimum

FINAL = ("optimal", "infimum", "unbounded", "unsat")


def judge_optimum(case: Case, question: Question, replies: Replies, timeout: float) -> Verdict:
    problem = without_question(case.problem)
    exact = brute_force_optimum(problem, question.x, question.y, effort=QUICK_EFFORT)
    known = [(None, "a verified model from brute force", exact.model)]
    if case.truth:
        known.append((None, case.truth.evidence, case.truth.model))
    models = [each for each in known if each[2] is not None and not verify(problem, each[2])]
    witnessed = [
        (question.value_in(model), label, Truth("sat", evidence, model))
        for label, evidence, model in (
            *models,
            *((label, f"a verified model from {label}", r.model) for label, r in replies.items()),
        )
        if model is not None
    ]
    value, witness, truth = min(witnessed, key=lambda each: each[0], default=(None, None, None))
    case = replace(case, truth=truth)
    failures = [*evident_failures(case, replies), *overruns(case, replies, timeout)]
    claims = {label: r.optimum for label, r in replies.items() if r.optimum is not None}
    oracle = "brute force"
    for label, claim in claims.items():
        if (
            exact.status not in FINAL
            and replies[label].proved
            and claim.status in ("optimal", "unsat")
        ):
            exact, oracle = claim, f"a checked proof from {label}"
    for label, claim in claims.items():
        if claim.model and claim.optimal and question.value_in(claim.model) != claim.objective:
            evidence = f"its own model has {decimal_text(question.value_in(claim.model))}"
        elif truth and value is not None and _excludes(claim, value):
            evidence = f"{truth.evidence} has {decimal_text(value)}"
        elif exact.status in FINAL and _contradict(claim, exact):
            evidence = f"{oracle} says {exact}"
        else:
            continue
        kind = Kind.WRONG_UNSAT if claim.status == "unsat" else Kind.WRONG_OPTIMUM
        detail = f"it says {_text(claim)}, but {evidence}"
        failures.append(Failure(kind, (label,), detail, case, witness))
    if not failures:
        failures += _disagreements(case, claims)
    return Verdict(exact.status if exact.status in FINAL else None, failures)


def _excludes(claim: Optimum, value: Number) -> bool:
    """Whether it denies that any schedule has this value."""
    if claim.bound is None:
        return claim.status == "unsat"
    return value < claim.bound or (value == claim.bound and claim.status == "infimum")


def _contradict(claim: Optimum, final: Optimum) -> bool:
    if claim.status in FINAL:
        return (claim.status, claim.objective) != (final.status, final.objective)
    if claim.bound is None or final.status == "unsat":
        return False
    return final.objective is None or claim.bound > final.objective


def _disagreements(case: Case, claims: dict[str, Optimum]) -> Iterator[Failure]:
    for label, final in claims.items():
        for other, claim in claims.items() if final.status in FINAL else ():
            if _contradict(claim, final):
                sides = f"{label} says {_text(final)}; {other} says {_text(claim)}"
                pair = tuple(sorted((label, other)))
                yield Failure(
                    Kind.DISAGREEMENT, pair, f"{sides}; nothing proves who is wrong", case
                )
                return


def _text(claim: Optimum) -> str:
    unfinished = claim.status not in FINAL and claim.bound is not None
    return f"at least {decimal_text(claim.bound or 0)}" if unfinished else str(claim)
