"""The branchers for random problems and for circuits, on searches long enough to use them."""

import pytest

import dtpbench
from dtpbench import Problem, solve
from dtpbench.generators import random_dtp
from dtpbench_native import Cdcl
from native.twins import VECTOR_PATHS, scaled


def behind_flags(problem):
    """The same problem as a circuit, with a flag that switches each disjunct on."""
    circuit = Problem("integer")
    times = dict(zip(problem.point_names, circuit.points(*problem.point_names), strict=True))
    for row, constraint in enumerate(problem.constraints):
        flags = [circuit.flag(f"f{row}_{side}") for side in range(len(constraint.disjuncts))]
        circuit.add(dtpbench.any_of(flags))
        for flag, [(x, y, limit, _)] in zip(flags, constraint.disjuncts, strict=True):
            circuit.add(flag.implies(times[x] - times[y] <= limit))
    return circuit


def token_ring(stations, steps, deadline):
    """A token moves on by one or two stations a step. Can it be at the last by the deadline?"""
    ring = Problem("integer")
    times = ring.points(*(f"t{step}" for step in range(steps + 1)))
    at = [[ring.flag(f"at{step}_{s}") for s in range(stations)] for step in range(steps + 1)]
    ring.add(at[0][0] & at[-1][-1] & (times[-1] - times[0] <= deadline))
    for step in range(steps):
        took = times[step + 1] - times[step]
        for station in range(stations):
            moves = (
                at[step + 1][(station + stride) % stations] & (took >= least)
                for stride, least in ((1, 2), (2, 5))
            )
            ring.add(at[step][station].implies(dtpbench.any_of(moves)))
        ring.add(dtpbench.at_most(1, at[step + 1]))
    return ring


def conflicts(problem, backend="cdcl"):
    return solve(problem, backend).stats["conflicts"]


@pytest.fixture(scope="module")
def hard():
    return [random_dtp(36, 250, seed=seed) for seed in range(4)]


def test_looking_ahead_saves_most_conflicts(hard):
    ahead, blind = (sum(map(conflicts, each)) for each in (hard, map(behind_flags, hard)))
    assert 4 * ahead < blind


@pytest.mark.parametrize("factor", [3, 1000, 10**9])
def test_the_unit_of_time_hardly_changes_the_effort(hard, factor):
    usual = sum(map(conflicts, hard))
    assert sum(conflicts(scaled(each, factor)) for each in hard) < 1.5 * usual


def test_a_few_huge_limits_do_not_blind_the_lookahead(hard):
    usual = sum(map(conflicts, hard))
    twins = [scaled(each, 1) for each in hard]
    for twin in twins:
        a, b, c = twin.points("x0", "x1", "x2")
        twin.add((a - b <= -(10**7)) | (b - c <= 10**7))
    assert sum(map(conflicts, twins)) < 1.5 * usual


@pytest.mark.parametrize(
    ("n", "m", "longest"), [(17, 150, 100), (40, 500, 1), (65, 950, 100), (127, 640, 100)]
)
def test_vector_paths_agree_at_the_edges_of_the_tables(n, m, longest):
    problem = random_dtp(n, m, L=longest, seed=1)
    results = [solve(problem, Cdcl(vector=path, propagator="dense")) for path in VECTOR_PATHS]
    assert results[0].stats["conflicts"] > 0
    assert all((each.stats, each.model) == (results[0].stats, results[0].model) for each in results)


@pytest.mark.parametrize("backend", ["cdcl", "cdcl:threads=2", "cdcl:propagator=graph"])
@pytest.mark.parametrize("seed", range(4))
def test_a_circuit_has_the_answer_of_its_plain_form(backend, seed):
    problem = random_dtp(30, 180 + 10 * seed, seed=seed)
    assert solve(behind_flags(problem), backend).status == solve(problem, "z3").status


def test_a_seed_fixes_the_search_of_a_circuit(hard):
    circuit = behind_flags(hard[0])
    first, again, other = (solve(circuit, Cdcl(seed=seed)).stats for seed in (5, 5, 6))
    assert first == again != other


def test_an_automaton_is_decided_either_side_of_its_least_time(tmp_path):
    # Twenty stations in twelve steps take eight long strides and four short ones.
    least = 8 * 5 + 4 * 2
    assert solve(token_ring(21, 12, least)).status == "sat"
    late = token_ring(21, 12, least - 1)
    result = solve(late, proof=tmp_path / "late.proof")
    assert result.status == "unsat"
    assert result.stats["restarts"] > 0
    assert dtpbench.check_proof(late, tmp_path / "late.proof").valid
