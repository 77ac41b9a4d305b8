"""The tester can fail: each broken backend is caught, and its case shrunk."""

import pytest

from difftest import broken
from dtpbench import WrongAnswer, solve
from dtpbench.difftest import brute_force, fuzz
from dtpbench.difftest.conformance import Conformance
from dtpbench.difftest.making.landmarks import landmarks

WRONG = [
    broken.StrictAsNonStrict,
    broken.StrictAsMinusOne,
    broken.StrictWithoutModel,
    broken.FixedEpsilon,
    broken.RoundsTowardZero,
    broken.FloatConstants,
    broken.FloatSums,
    broken.IntegersAsReals,
    broken.Wraps32,
    broken.Wraps64,
    broken.WidthFromConstants,
    broken.FiniteInfinity,
    broken.OffByOneNegation,
    broken.SwappedAmv,
    broken.ZeroCycleIsNegative,
    broken.UnsoundIsClause,
    broken.MissedUndo,
    broken.OneSource,
    broken.HalfAnInterval,
    broken.SkipsEmptyDisjunctions,
    broken.ThirdDisjunctLost,
]


def first_finding(backend, timeout=30):
    campaign = fuzz(backend, cases=2000, stop_after=1, large=0, timeout=timeout, shrink_seconds=600)
    assert not campaign.passed
    return campaign.findings[0]


@pytest.mark.parametrize("kind", WRONG, ids=lambda kind: kind.__name__)
def test_caught_within_2000_cases_and_shrunk_to_five_constraints(kind):
    finding = first_finding(kind())
    assert len(finding.problem.constraints) <= 5
    if finding.kind == "invalid model":
        with pytest.raises(WrongAnswer):
            solve(finding.problem, kind())
    else:
        said = solve(finding.problem, kind()).status
        assert finding.kind == f"wrong {said}"
        assert {said, brute_force(finding.problem).status} == {"sat", "unsat"}


@pytest.mark.parametrize(
    ("kind", "title"),
    [
        (broken.RaisesOnFlags, "RaisesOnFlags: crash (KeyError)"),
        (broken.KilledByFlags, "KilledByFlags: crash (the worker "),
    ],
)
def test_a_crash_is_caught_and_shrunk(kind, title):
    finding = first_finding(kind())
    assert finding.title.startswith(title)
    assert len(finding.problem.constraints) <= 1
    assert len(finding.problem.flag_names) + len(finding.problem.definitions) == 1


def test_a_hang_is_caught_and_shrunk():
    finding = first_finding(broken.HangsOnFlags(), timeout=0.3)
    assert finding.kind == "overrun"
    assert (len(finding.problem.constraints), len(finding.problem.flag_names)) == (0, 1)


@pytest.mark.parametrize("kind", [broken.KeepsAssumptions, broken.ShortCore])
def test_a_broken_engine_is_caught_by_an_edit_sequence(kind):
    finding = first_finding(kind())
    assert finding.title == f"{kind.__name__}: wrong unsat in an edit sequence"
    assert len(finding.problem.constraints) <= 5


def test_the_solver_they_derive_from_passes():
    campaign = fuzz(broken.Incremental(), cases=1000, large=0, timeout=30)
    assert campaign.passed
    assert campaign.answered["Incremental"] == 1000
    assert campaign.edit_sequences["Incremental"] == 200


def suite_for(backend):
    suite = Conformance()
    suite.backend = backend
    return suite


@pytest.mark.parametrize(
    ("kind", "message"),
    [
        (broken.Wraps32, "invalid model|answered unsat"),
        (broken.ZeroCycleIsNegative, "answered unsat, not sat"),
        (broken.StrictWithoutModel, "without a model"),
        (broken.Silent, "answered unknown"),
    ],
)
def test_the_conformance_suite_can_fail(kind, message):
    with pytest.raises(AssertionError, match=message):
        list(map(suite_for(kind()).test_knows_the_answer, landmarks()))


def test_the_conformance_suite_checks_engines():
    with pytest.raises(AssertionError, match="wrong unsat"):
        suite_for(broken.ShortCore()).test_edit_sequences_agree_with_fresh_solves()
