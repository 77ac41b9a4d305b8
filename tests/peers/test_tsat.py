from itertools import combinations

import numpy as np
import pytest
from pysat.solvers import SolverNames

from dtpbench import BackendError, InputError, Problem, any_of, solve
from dtpbench.generators import random_dtp, random_jobshop
from dtpbench.plugin import MAX_MATRIX_POINTS, Run, lower
from dtpbench_tsat import network
from dtpbench_tsat.encoding import Encoding
from dtpbench_tsat.inconsistent_sets import all_clauses
from dtpbench_tsat.network import Network

SOLVERS = [name for name in vars(SolverNames) if name[0] != "_" and name != "cryptosat"]


def is_consistent(bounds):
    """Bellman-Ford, independent of the network."""
    times = {point: 0 for bound in bounds for point in bound[:2]}
    for _ in times:
        for x, y, r in bounds:
            times[x] = min(times[x], times[y] + r)
    return all(times[x] - times[y] <= r for x, y, r in bounds)


@pytest.mark.parametrize("size", [2, 3])
@pytest.mark.parametrize("seed", range(5))
def test_is_clauses_are_the_minimal_inconsistent_sets(size, seed):
    run = Run()
    run.stats.update(is_checks=0, is_clauses=0)
    encoding = Encoding(lower(random_dtp(4, 14, L=4, seed=seed)), run.check)
    expected = [
        sorted(-encoding.bounds[bound] for bound in chosen)
        for count in range(2, size + 1)
        for chosen in combinations(encoding.bounds, count)
        if not is_consistent(chosen) and all(map(is_consistent, combinations(chosen, count - 1)))
    ]
    expected = [clause for clause in expected if clause[0] != -clause[-1] or len(clause) > 2]
    added = list(all_clauses(encoding, size, run))[len(encoding.clauses) :]
    assert sorted(map(sorted, added)) == sorted(expected)
    assert 0 < run.stats["is_clauses"] == len(expected) <= run.stats["is_checks"]


def test_a_bound_and_its_negation_share_a_variable():
    problem = Problem("integer")
    a, b = problem.points("a", "b")
    problem.add(any_of([a - b <= 3, a - b < 4, a - b > 3]))
    assert Encoding(lower(problem), lambda: None).variables == 1


def test_counters_add_up_and_repeat():
    problem = random_dtp(15, 100)
    plain, is2, is3 = (solve(problem, name).stats for name in ("tsat", "tsat-is2", "tsat-is3"))
    assert 0 == plain["is_clauses"] < is2["is_clauses"] < is3["is_clauses"]
    assert is2["checks"] == is2["oracle_checks"] + is2["is_checks"]
    assert min(is2.values()) > 0
    assert solve(problem, "tsat-is2").stats == is2


@pytest.mark.parametrize("spec", ["tsat", "tsat:loop=classic"])
def test_a_timeout_keeps_its_counters(spec):
    hard = random_dtp(120, 800)
    assert any(solve(hard, spec, limit).stats["checks"] for limit in (0.3, 1, 5))


@pytest.fixture(scope="module")
def answered():
    problems = [random_dtp(20, m, seed=seed) for m in (110, 130) for seed in range(6)]
    problems += [random_dtp(15, 90, L=10**digits, seed=1) for digits in (1, 5, 12, 18)]
    problems += [random_jobshop(4, 4, horizon=horizon) for horizon in range(250, 450, 40)]
    statuses = [solve(problem, "z3").status for problem in problems]
    assert set(statuses) == {"sat", "unsat"}
    return list(zip(problems, statuses, strict=True))


@pytest.mark.parametrize("small_bytes", [0, 2**15], ids=["in place", "by copy"])
@pytest.mark.parametrize("solver", ["cadical195", "cadical300", "ergo"])
def test_the_oracle_agrees_with_z3(answered, solver, small_bytes, monkeypatch):
    monkeypatch.setattr(network, "_SMALL_BYTES", small_bytes)
    for problem, status in answered:
        assert solve(problem, f"tsat:solver={solver}").status == status, problem.name


@pytest.mark.parametrize("solver", [*SOLVERS, "g4"])
def test_the_classic_loop_works_on_every_solver(solver):
    for problem in (Problem(), random_dtp(5, 15, seed=1), random_dtp(5, 40, seed=1)):
        result = solve(problem, f"tsat:loop=classic:solver={solver}")
        assert result.status == solve(problem, "tsat").status


@pytest.mark.parametrize("bits", [15, 31, 63])
def test_the_matrix_does_not_wrap_at_the_edge_of_its_type(bits):
    points = 4
    largest = (2**bits - 1) // (6 * points) - 1
    edge = Network(points, points * (largest + 1))
    assert edge.distance.dtype == np.dtype(f"int{bits + 1}")
    assert all(edge.add(point + 1, point, -largest - 1, point + 1) for point in range(3))
    assert edge.times() == [-point * (largest + 1) for point in range(points)]
    assert not edge.add(0, 3, largest, 4)


def test_a_fault_in_the_oracle_is_not_unsat(monkeypatch):
    monkeypatch.setattr(Network, "explain", lambda *_: 1 / 0)
    with pytest.raises(BackendError, match="ZeroDivisionError"):
        solve(random_dtp(20, 130), "tsat")


def test_too_many_points_are_unknown():
    result = solve(random_dtp(MAX_MATRIX_POINTS + 1, 1), "tsat")
    assert result.status == "unknown"
    assert f"limit of {MAX_MATRIX_POINTS:,}" in result.reason


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("tsat:loop=clasic", "did you mean 'classic'"),
        ("tsat:solver=glucose", "unknown PySAT solver"),
        ("tsat:solver=glucose4", "add loop=classic"),
    ],
)
def test_bad_options_are_explained(spec, message):
    with pytest.raises(InputError, match=message):
        solve(Problem(), spec)
