"""Every claim that the planning tools make is put to Z3."""

from collections import Counter
from fractions import Fraction

import dtpbench
from planning.planning_cases import Twins, backends, over, satisfiable

# Finer than any difference between two values that the random problems can tell apart.
TINY = Fraction(1, 10**6)
# Beyond every path in them.
HUGE = 10**60


@backends
def test_explain_finds_minimal_conflicts(backend):
    seen = Counter()
    for seed in range(120):
        twins = Twins(seed)
        stated = twins.fill(twins.random.randint(4, 18))
        found = dtpbench.explain(twins.owner, backend=backend)
        seen[found.status, found.cycle is not None] += 1
        if found.status == "sat":
            assert satisfiable(*stated.values()), seed
            assert found.conflict == []
            continue
        assert found.minimal
        assert not satisfiable(*[stated[name] for name in found.conflict]), seed
        for dropped in found.conflict:
            assert satisfiable(*[stated[name] for name in found.conflict if name != dropped]), seed
        if cycle := found.cycle:
            bounds = [link.bound for link in cycle.links]
            assert {link.name for link in cycle.links} == set(found.conflict)
            assert [each.y for each in bounds] == [each.x for each in bounds[1:] + bounds[:1]]
            assert cycle.excess > 0 or (cycle.excess == 0 and cycle.strict)
    assert min(seen[kind] for kind in [("sat", False), ("unsat", False), ("unsat", True)]) >= 10


@backends
def test_minimize_tells_every_verdict_apart(backend):
    seen = Counter()
    for seed in range(200):
        twins = Twins(seed)
        stated = [*twins.fill(twins.random.randint(4, 12)).values()]
        ours, value = twins.term()
        if seed % 2:
            floor = -3 * twins.magnitude
            twins.owner.add(ours > floor)
            stated.append(value > floor)
        improving = []
        found = dtpbench.minimize(
            twins.owner, ours, backend=backend, on_improvement=improving.append
        )
        seen[found.status] += 1
        if found.status == "unsat":
            assert not satisfiable(*stated), seed
            continue
        assert satisfiable(*stated, *twins.pinned(found.model)), seed
        values = [each.objective for each in improving]
        assert values == sorted(set(values), reverse=True)
        if found.status == "unbounded":
            assert satisfiable(*stated, value < -HUGE), seed
            continue
        excess = over(value, found.objective)
        assert all(each.bound is None or each.bound <= found.objective for each in improving)
        if found.optimal:
            assert satisfiable(*twins.pinned(found.model), excess == 0), seed
            assert not satisfiable(*stated, excess < 0), seed
        else:
            assert found.status == "infimum"
            assert not satisfiable(*stated, excess <= 0), seed
            assert satisfiable(*stated, over(value, found.objective + TINY) < 0), seed
    assert min(seen[kind] for kind in ["optimal", "infimum", "unbounded", "unsat"]) >= 10


def test_windows_are_exact_where_there_is_no_choice():
    seen = Counter()
    for seed in range(60):
        twins = Twins(seed)
        twins.relations = twins.relations[:-1]
        stated = []
        for _ in range(12):
            ours, theirs = twins.bound()
            if satisfiable(*stated, theirs):
                twins.owner.add(ours)
                stated.append(theirs)
        model = dtpbench.solve(twins.owner).model
        for name, window in dtpbench.windows(twins.owner, model).items():
            time = twins.points[name][1]
            ends = [(-1, window.earliest, window.earliest_open), (1, window[1], window.latest_open)]
            for sign, end, is_open in ends:
                seen[end is None, is_open] += 1
                if end is None:
                    assert satisfiable(*stated, sign * time > HUGE), seed
                    continue
                beyond = sign * over(time, end)
                assert not satisfiable(*stated, beyond >= 0 if is_open else beyond > 0), seed
                assert satisfiable(*stated, over(sign * time, sign * end - TINY * is_open) >= 0), (
                    seed
                )
    assert min(seen[kind] for kind in [(True, False), (False, True), (False, False)]) >= 10


def test_windows_hold_only_times_of_real_schedules():
    checked = 0
    for seed in range(100):
        twins = Twins(seed)
        stated = twins.fill(8).values()
        if (model := dtpbench.solve(twins.owner).model) is None:
            continue
        for name, window in dtpbench.windows(twins.owner, model).items():
            earliest = -HUGE if window.earliest is None else window.earliest
            latest = HUGE if window.latest is None else window.latest
            assert earliest <= model[name] <= latest
            for time in earliest + TINY * window.earliest_open, latest - TINY * window.latest_open:
                assert satisfiable(*stated, over(twins.points[name][1], time) == 0), seed
                checked += 1
    assert checked >= 200


@backends
def test_the_solver_follows_random_edits(backend):
    seen = Counter()
    # Without learning, the nested formulas of a long session soon take minutes.
    sessions, edits = (30, 50) if backend == "cdcl" else (60, 10)
    for seed in range(sessions):
        twins = Twins(seed, lambda problem: dtpbench.Solver(problem, backend=backend))
        scopes = [[]]
        for _ in range(edits):
            _edit(twins, scopes)
            stated = [theirs for scope in scopes for theirs in scope]
            assumed = [twins.condition() for _ in range(twins.random.choice([0, 0, 1, 3]))]
            result = twins.owner.solve([ours for ours, _ in assumed], timeout=60)
            seen[result.status, bool(result.failed_assumptions)] += 1
            if result.status == "sat":
                wanted = [theirs for _, theirs in assumed]
                assert satisfiable(*stated, *wanted, *twins.pinned(result.model)), seed
            else:
                assert result.status == "unsat", seed
                failed = [assumed[position][1] for position in result.failed_assumptions]
                assert not satisfiable(*stated, *failed), seed
    assert min(seen[kind] for kind in [("sat", False), ("unsat", False), ("unsat", True)]) >= 10


def _edit(twins, scopes):
    solver, kind = twins.owner, twins.random.random()
    if kind < 0.05:
        twins.new_point()
    elif kind < 0.08:
        twins.new_flag()
    elif kind < 0.22 and solver.depth:
        count = twins.random.randint(1, solver.depth)
        solver.pop(count)
        del scopes[-count:]
    else:
        if kind < 0.5:
            solver.push()
            scopes.append([])
        for _ in range(twins.random.randint(0, 3 if solver.depth else 1)):
            ours, theirs = twins.condition()
            solver.add(ours)
            scopes[-1].append(theirs)
