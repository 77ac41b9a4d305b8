"""Who is blamed, and on what evidence."""

import pytest

from dtpbench import Problem, solve, verify
from dtpbench.difftest.judging.blame import judge, judge_twins
from dtpbench.difftest.judging.optima import judge_optimum
from dtpbench.difftest.judging.replies import Reply
from dtpbench.difftest.making import transformations
from dtpbench.difftest.making.cases import Case, Recipe, Truth
from dtpbench.difftest.making.questions import Question
from dtpbench.generators import random_dtp
from dtpbench.planning.minimizing.optimum import Optimum

SAT, UNSAT = Reply("sat"), Reply("unsat")
# Satisfiable, and beyond brute force.
LARGE = random_dtp(25, 130, seed=1)


@pytest.fixture(scope="module")
def model():
    return solve(LARGE, "cspineg").model


def small(low):
    problem = Problem()
    problem.add(problem.point("x").between(low, 1))
    return Case(problem)


def titles(verdict):
    return [failure.title for failure in verdict.failures]


def twins(transformation, replies, twin_replies):
    case = Case(LARGE, recipe=Recipe(transformation, (0, 0)))
    twin = case.recipe.apply(LARGE)
    return judge_twins(case, replies, twin, twin_replies(twin), 1)


def test_one_verified_model_outweighs_any_majority(model):
    verdict = judge(Case(LARGE), {"a": UNSAT, "b": UNSAT, "c": Reply("sat", model)}, 1)
    assert titles(verdict) == ["a: wrong unsat", "b: wrong unsat"]
    assert verdict.failures[0].involved == ["a", "c"]


def test_brute_force_convicts_backends_that_all_agree():
    assert titles(judge(small(0), {"a": UNSAT, "b": UNSAT}, 1)) == [
        "a: wrong unsat",
        "b: wrong unsat",
    ]
    assert titles(judge(small(2), {"a": SAT, "b": UNSAT}, 1)) == ["a: wrong sat"]


def test_without_proof_nobody_is_blamed():
    verdict = judge(Case(LARGE), {"a": SAT, "b": UNSAT, "c": UNSAT}, 1)
    assert (verdict.status, titles(verdict)) == (None, ["a and b: disagreement"])
    assert "nothing proves who is wrong" in verdict.failures[0].detail


def test_agreement_is_not_proof():
    assert judge(Case(LARGE), {"a": UNSAT, "b": UNSAT}, 1) == (None, [])


def test_a_planted_model_counts_only_while_it_is_one(model):
    planted = Truth("sat", "a planted solution", model)
    assert titles(judge(Case(LARGE, truth=planted), {"a": UNSAT}, 1)) == ["a: wrong unsat"]
    stale = planted._replace(model=dict.fromkeys(model, 0))
    assert judge(Case(LARGE, truth=stale), {"a": UNSAT}, 1) == (None, [])


def test_a_model_is_carried_to_the_twin_and_back(model):
    _, second = twins(transformations.shifting, {"a": Reply("sat", model)}, lambda _: {"a": UNSAT})
    first, _ = twins(
        transformations.reversing,
        {"a": UNSAT},
        lambda twin: {"a": Reply("sat", twin.forward(model))},
    )
    for verdict in (first, second):
        assert titles(verdict) == ["a: wrong unsat"]
        assert verify(verdict.failures[0].problem, verdict.failures[0].case.truth.model) == []


@pytest.mark.parametrize(
    ("transformation", "before", "after", "expected"),
    [
        (transformations.renaming, SAT, UNSAT, ["a: inconsistency"]),
        (transformations.weakening, SAT, UNSAT, ["a: inconsistency"]),
        (transformations.weakening, UNSAT, SAT, []),
        (transformations.tightening, UNSAT, SAT, ["a: inconsistency"]),
        (transformations.tightening, SAT, UNSAT, []),
    ],
)
def test_bare_verdicts_must_respect_the_transformation(
    transformation, before, after, expected, monkeypatch
):
    monkeypatch.setattr("dtpbench.difftest.judging.blame.QUICK_EFFORT", 0)
    first, second = twins(transformation, {"a": before}, lambda _: {"a": after})
    assert titles(first) + titles(second) == expected


def test_a_model_that_only_the_expansion_has_is_reported():
    plan = Problem()
    plan.task("a", 2)
    case = Case(plan, recipe=Recipe(transformations.expanding, (0, 0)))
    too_lax = transformations.Twin(Problem(), dict, dict)
    hasty = {"a": Reply("sat", {"a.start": 0, "a.end": 1, "makespan": 1})}
    (failure,) = judge_twins(case, {"a": SAT}, too_lax, hasty, 1)[0].failures
    assert failure.detail.startswith("the expansion is at fault")


def claim(status, objective=None, bound=None, x=None):
    model = None if x is None else {"x": x}
    return Reply(
        "sat", model, "", Optimum(status=status, objective=objective, bound=bound, model=model)
    )


@pytest.mark.parametrize(
    ("said", "by_a_model", "by_brute_force"),
    [
        (claim("optimal", 0, 0, x=0), [], []),
        (claim("feasible", 1, 0, x=1), [], []),
        (claim("optimal", 1, 1, x=1), ["a: wrong optimum"], ["a: wrong optimum"]),
        (claim("optimal", 0, 0, x=1), ["a: wrong optimum"], ["a: wrong optimum"]),
        (claim("unknown", None, 1), ["a: wrong optimum"], ["a: wrong optimum"]),
        (claim("infimum", 0, 0, x=1), ["a: wrong optimum"], ["a: wrong optimum"]),
        (claim("unsat"), ["a: wrong unsat"], ["a: wrong unsat"]),
        (claim("infimum", -1, -1, x=1), ["a and b: disagreement"], ["a: wrong optimum"]),
        (claim("unbounded", x=0), ["a and b: disagreement"], ["a: wrong optimum"]),
    ],
)
def test_a_claim_about_the_optimum_falls_only_to_evidence(
    said, by_a_model, by_brute_force, monkeypatch
):
    question = Question("x", None, {})
    assert titles(judge_optimum(small(0), question, {"a": said}, 1)) == by_brute_force
    monkeypatch.setattr("dtpbench.difftest.judging.optima.QUICK_EFFORT", 0)
    replies = {"a": said, "b": claim("optimal", 0, 0, x=0)}
    assert titles(judge_optimum(small(0), question, replies, 1)) == by_a_model


def test_a_timeout_fails_only_on_a_trivial_case_with_ample_time():
    replies = {"a": Reply("timeout"), "b": Reply("unknown")}
    assert titles(judge(small(0), replies, 1)) == ["a: overrun"]
    assert titles(judge(small(0), replies, 0.01)) == []
    assert titles(judge(Case(LARGE), replies, 1)) == []
