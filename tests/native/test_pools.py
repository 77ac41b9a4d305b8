"""Pools of machines that are written as plain clauses."""

from itertools import combinations
from random import Random

import pytest

import dtpbench
from dtpbench import all_of, any_of
from dtpbench.plugin import lower
from dtpbench_native.cdcl.pools.recognition import find_pools

pytest.importorskip("dtpbench_native._cdcl_core")
MACHINES = 4


def by_range(plan, name):
    machine = plan.point(name)
    return [(machine - plan.point("ref")).between(1, MACHINES)], machine


def by_values(plan, name):
    machine = plan.point(name)
    return [any_of(machine == 10 * value for value in range(MACHINES))], machine


def by_bits(plan, name):
    return [], [plan.flag(f"{name}_{bit}") for bit in range(2)]


def by_any_flag(plan, name):
    flags = [plan.flag(f"{name}_{machine}") for machine in range(MACHINES)]
    return [any_of(flags)], flags


def by_one_flag(plan, name):
    flags = [plan.flag(f"{name}_{machine}") for machine in range(MACHINES)]
    return [dtpbench.exactly(1, flags)], flags


def differ(a, b):
    return [a != b]


def not_both_at_each_value(a, b):
    return [(a != 10 * value) | (b != 10 * value) for value in range(MACHINES)]


def a_bit_differs(a, b):
    return [any_of((p & ~q) | (~p & q) for p, q in zip(a, b, strict=True))]


def not_all_bits_agree(a, b):
    return [~all_of(p == q for p, q in zip(a, b, strict=True))]


def not_both_on_each(a, b):
    return [~p | ~q for p, q in zip(a, b, strict=True)]


def not_both_on_any(a, b):
    return [~any_of(p & q for p, q in zip(a, b, strict=True))]


ENCODINGS = [
    (by_range, differ),
    (by_values, differ),
    (by_values, not_both_at_each_value),
    (by_bits, a_bit_differs),
    (by_bits, not_all_bits_agree),
    (by_any_flag, not_both_on_each),
    (by_one_flag, not_both_on_any),
]


def shop(choose, elsewhere, lengths, horizon, seed=0, domain="integer"):
    plan, draws, tasks, conditions = dtpbench.Problem(domain), Random(seed), [], []
    ref = plan.point("ref")
    for number in draws.sample(range(len(lengths)), len(lengths)):
        start, length = plan.point(f"s{number}"), lengths[number]
        own, machine = choose(plan, f"m{number}")
        conditions += [*own, start >= ref, start + length <= plan.point("end")]
        tasks.append((start, length, machine))
    for (a, a_length, here), (b, b_length, there) in combinations(tasks, 2):
        for condition in elsewhere(here, there):
            ways = [condition, a + a_length <= b, b + b_length <= a]
            conditions.append(any_of(draws.sample(ways, 3)))
    conditions += [plan.point("end") - ref <= horizon] if horizon else []
    for condition in draws.sample(conditions, len(conditions)):
        plan.add(condition)
    return plan


@pytest.mark.parametrize(
    "encoding", ENCODINGS, ids=lambda each: f"{each[0].__name__}-{each[1].__name__}"
)
def test_each_encoding_is_refuted_with_a_proof_or_scheduled(encoding, tmp_path):
    lengths = [2, 3, 4] * 4 + [4]
    tight = shop(*encoding, lengths, 9)
    (pool,) = find_pools(lower(tight), lambda: None)
    assert (pool.machines, sorted(m.length for m in pool.members)) == (MACHINES, sorted(lengths))
    result = dtpbench.solve(tight, proof=tmp_path / "proof")
    assert result.status == "unsat"
    assert result.stats["conflicts"] < 1000
    assert dtpbench.check_proof(tight, result.proof)
    assert dtpbench.solve(shop(*encoding, lengths, 10)).status == "sat"


def test_one_conjunction_of_everything_is_recognised(tmp_path, monkeypatch):
    conditions = []
    with monkeypatch.context() as patch:
        patch.setattr(dtpbench.Problem, "add", lambda _, condition: conditions.append(condition))
        plan = shop(by_range, differ, [6] * 13, 19)
    plan.add(all_of(conditions))
    assert dtpbench.check_proof(plan, dtpbench.solve(plan, proof=tmp_path / "proof").proof)


def test_a_pool_may_stand_beside_tasks(tmp_path):
    plan = shop(by_range, differ, [2] * 5, None)
    plan.add(plan.point("ref") == 0)
    plan.add(plan.task("talk", 2, plan.resource("hall")).start == plan.point("s0"))
    assert dtpbench.solve(plan, timeout=10).status == "sat"
    best = dtpbench.minimize(plan, "end", timeout=10, proof=tmp_path / "proof")
    assert best.objective == dtpbench.check_proof(plan, best.proof).bound == 4


def test_an_optimum_is_proved(tmp_path):
    plan = shop(by_range, differ, [6] * 7 + [3] * 4, None)
    best = dtpbench.minimize(plan, "end - ref", proof=tmp_path / "proof")
    assert (best.status, best.objective) == ("optimal", 15)
    assert dtpbench.check_proof(plan, best.proof).bound == 15


@pytest.mark.parametrize("reason", ["chain", "no wait", "windows", "speaker"])
def test_tasks_that_are_apart_anyway_need_no_clause(reason, tmp_path):
    def plan_until(horizon):
        plan = dtpbench.Problem("integer")
        starts, rooms = (plan.points(*(f"{x}{n}" for n in range(13))) for x in "sm")
        for start, room in zip(starts, rooms, strict=True):
            plan.add(start.between(0, horizon - 6) & room.between(1, MACHINES))
        a, b, c = starts[:3]
        plan.add(
            {
                "chain": (a + 6 <= b) & (b + 6 <= c),
                "no wait": (a + 6 == b) & (b + 6 <= c),
                "windows": (a <= 0) & b.between(6, 7) & (c >= 13),
                "speaker": all_of((x + 6 <= y) | (y + 6 <= x) for x, y in [(a, b), (a, c), (b, c)]),
            }[reason]
        )
        for i, j in combinations(range(13), 2):
            apart = (starts[i] + 6 <= starts[j]) | (starts[j] + 6 <= starts[i])
            if j > 2:
                plan.add((rooms[i] != rooms[j]) | apart)
        return plan

    pool, *_ = find_pools(lower(tight := plan_until(19)), lambda: None)
    assert [member.length for member in pool.members] == [6] * 13
    assert dtpbench.check_proof(tight, dtpbench.solve(tight, proof=tmp_path / "proof").proof)
    assert dtpbench.solve(plan_until(24)).status == "sat"


def test_a_real_number_between_two_bounds_is_no_choice_of_machine():
    plan = shop(by_range, differ, [6] * 9, 6, domain="real")
    assert find_pools(lower(plan), lambda: None) == []
    assert dtpbench.solve(plan).status == "sat"


@pytest.mark.parametrize("seed", range(12))
def test_other_constraints_on_the_machines_are_kept(seed, tmp_path):
    draws = Random(seed)
    plan = shop(by_range, differ, [draws.randint(1, 5) for _ in range(7)], None, seed)
    for _ in range(4):
        a, b = draws.sample(range(7), 2)
        here, there = plan.points(f"m{a}", f"m{b}")
        plan.add(draws.choice([here == there, here - plan.point("ref") <= 2, here < there]))
    best = dtpbench.minimize(plan, "end - ref", proof=tmp_path / "proof")
    peer = dtpbench.minimize(plan, "end - ref", backend="z3")
    assert (best.status, best.objective) == (peer.status, peer.objective)
    assert dtpbench.check_proof(plan, best.proof)
