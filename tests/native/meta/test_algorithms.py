"""Each technique does what the paper says it is for."""

from statistics import median

import pytest

import dtpbench
from dtpbench.generators import random_dtp
from dtpbench_native import Cspi, Cspiac, Cspiiac
from native.meta.meta_cases import each_engine, mixed_problem, needs_core, trace


def stats(problem, backend):
    return dtpbench.solve(problem, backend).stats


@each_engine
@pytest.mark.parametrize(
    ("variant", "checks", "nodes"),
    [
        # 4 values at the root and 3 after the first constraint, which rules out `b - a <= -1`.
        # Then 1 more; the last constraint is a node, though it already holds.
        ("sk", 8, 3),
        ("csp", 8, 2),
        # Only `b - a <= -1` lies on a distance that changes.
        ("cspi", 1, 2),
        # Revise then tests the two values that are left against each other, both ways.
        ("cspiac", 3, 2),
    ],
)
def test_counts_worked_out_on_paper(engine, variant, checks, nodes):
    problem = dtpbench.Problem("integer")
    a, b, c = problem.points("a", "b", "c")
    problem.add(a - b <= -2)
    problem.add((b - a <= -1) | (b - c <= -3))
    problem.add(a - c <= 7)
    assert stats(problem, f"{variant}:engine={engine}") == {"checks": checks, "nodes": nodes}


@each_engine
@pytest.mark.parametrize(("first", "nodes"), [("sk", 2), ("csp", 1)])
def test_a_bound_that_is_just_met_is_implied(engine, first, nodes):
    problem = dtpbench.Problem("integer")
    a, b = problem.points("a", "b")
    problem.add(a - b <= 5)
    problem.add(a - b <= 5)
    assert stats(problem, f"{first}:engine={engine}")["nodes"] == nodes


@each_engine
@pytest.mark.parametrize(("ordering", "gap"), [("mrv", 0), ("negative", 4)])
def test_the_ordering_decides_which_constraint_goes_first(engine, ordering, gap):
    problem = dtpbench.Problem("integer")
    a, b, c = problem.points("a", "b", "c")
    problem.add((b - a <= 0) | (c - a <= 9))
    problem.add((a - b <= -4) | (a - c <= -9))
    model = dtpbench.solve(problem, f"cspi:engine={engine}:ordering={ordering}").model
    assert model["b"] - model["a"] == gap


def test_incremental_forward_checking_searches_the_same_tree():
    for seed in range(10):
        problem = random_dtp(12, 72, seed=seed)
        plain, incremental = stats(problem, "csp"), stats(problem, "cspi")
        assert incremental["nodes"] == plain["nodes"]
        assert 5 * incremental["checks"] < plain["checks"]


def domains_at_each_node(kind, problem):
    seen = []

    def recording_mrv(view):
        seen.append({each: view.values(each) for each in view.unassigned()})
        return min(seen[-1], key=lambda each: len(seen[-1][each]))

    dtpbench.solve(problem, kind(ordering=recording_mrv))
    return seen


def test_incremental_arc_consistency_leaves_the_same_domains():
    problems = [*map(mixed_problem, range(60)), *(random_dtp(9, 50, seed=s) for s in range(10))]
    stronger_than_forward_checking = 0
    for problem in problems:
        expected = domains_at_each_node(Cspiac, problem)
        assert domains_at_each_node(Cspiiac, problem) == expected
        stronger_than_forward_checking += expected != domains_at_each_node(Cspi, problem)
    assert stronger_than_forward_checking >= 30


@needs_core
def test_incremental_arc_consistency_saves_checks():
    savings = []
    for seed in range(7):
        problem = random_dtp(25, 150, seed=seed)
        _, plain, schedule = trace(problem, "cspiac")
        _, incremental, same_schedule = trace(problem, "cspiiac")
        assert (incremental["nodes"], same_schedule) == (plain["nodes"], schedule)
        savings.append(plain["checks"] / (incremental["checks"] + incremental["screens"]))
    assert median(savings) >= 5


@each_engine
def test_a_search_thousands_deep_does_not_recurse(engine):
    problem = dtpbench.Problem("integer")
    a, b = problem.points("a", "b")
    for index in range(3000):
        problem.add((b - a >= index) | (b - a <= -1))
    result = dtpbench.solve(problem, f"cspi:engine={engine}")
    assert (result.status, result.stats["nodes"]) == ("sat", 3000)
