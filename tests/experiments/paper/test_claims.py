"""Verdicts on made-up studies, where the right one is known."""

import math

import pandas as pd
import pytest

from dtpbench.experiments import paper
from dtpbench.experiments.paper.intervals import Interval, every


def runs(backend, checks, *, n=25, ratio=6, unsolved=0, status="unsat"):
    """One run for each count. The last `unsolved` of them timed out."""
    return [
        {
            "instance": f"{n}-{ratio}-{index}",
            "backend": backend,
            "n": n,
            "ratio": float(ratio),
            "solved": (solved := index < len(checks) - unsolved),
            "status": status if solved else "unknown",
            "timeout": 1.0,
            **dict.fromkeys(["checks", "nodes", "cpu_seconds"], count),
        }
        for index, count in enumerate(checks)
    ]


def finding(rows, words):
    table = paper.claims(pd.DataFrame(rows))
    (row,) = table[table["claim"].str.contains(words, regex=False)].itertuples()
    return row.measured, row.verdict


@pytest.mark.parametrize(
    ("checks", "unsolved", "expected"),
    [
        ([90, 100, 110], 0, ("10 times CSPineg's", "holds")),
        ([900, 1000, 1100], 0, ("100 times CSPineg's", "does not hold")),
        ([90, 100, 110], 1, ("10 times CSPineg's", "holds")),
        ([90, 100, 110], 2, (">= 10 times CSPineg's", "undecided")),
        ([900, 1000, 1100], 3, (">= 100 times CSPineg's", "does not hold")),
        # The run that stopped at 5 could have ended anywhere, so it is not the smallest count.
        ([90, 100, 5], 1, ("(9 to 10) times CSPineg's", "holds")),
    ],
)
def test_a_censored_median_is_a_bound(checks, unsolved, expected):
    rows = runs("cspineg", [10, 10, 10]) + runs("cspiac", checks, unsolved=unsolved)
    assert finding(rows, "about ten times CSPineg's") == expected


def test_one_timeout_leaves_a_mean_open():
    rows = runs("cspineg", [10, 10, 10]) + runs("cspiac", [20, 20, 20], unsolved=1)
    assert finding(rows, "under 3 times") == (">= 2 times CSPineg's", "undecided")


@pytest.mark.parametrize(
    ("status", "unsolved", "verdict"),
    [("unsat", 0, "holds"), ("unsat", 1, "undecided"), ("sat", 1, "does not hold")],
)
def test_an_undecided_instance_may_be_solvable(status, unsolved, verdict):
    rows = runs("cspineg", [1] * 5, status=status, unsolved=unsolved) + runs("csp", [1], ratio=7)
    assert finding(rows, "Under 10%")[1] == verdict


@pytest.mark.parametrize(("peak", "verdict"), [(6, "holds"), (8, "does not hold")])
def test_the_peak_is_found(peak, verdict):
    rows = [row for r in range(2, 12) for row in runs("cspineg", [99 - abs(r - peak)], ratio=r)]
    assert finding(rows, "peak at ratio") == (f"peak at {peak} (n = 25)", verdict)


def test_a_claim_without_runs_is_undecided():
    table = paper.claims(pd.DataFrame(runs("z3", [1], n=10, ratio=2)))
    assert set(zip(table["measured"], table["verdict"], strict=True)) == {
        ("not measured", "undecided")
    }


def test_one_counterexample_outweighs_what_is_undecided():
    assert [every([True, None, False]), every([True, None]), every([True])] == [False, None, True]


def test_division_keeps_what_is_unknown():
    assert Interval(4, math.inf) / Interval(2, math.inf) == Interval(0, math.inf)
    assert Interval(0, 0) / Interval(0, 0) == Interval(1, 1)
    assert Interval(4, 4) / Interval(2, math.inf) == Interval(0, 2)
