"""The incremental engine: assumptions, cores, and growth past what it was built for."""

import random

import pytest

from dtpbench import Problem, solve
from dtpbench.generators import random_dtp
from dtpbench.plugin import FLAG, OutOfTime, Run, lower
from dtpbench_native import Cdcl

pytest.importorskip("dtpbench_native._cdcl_core")


def form_of(points, constraints, flags=0):
    form = lower(Problem())
    form.points, form.flags, form.constraints = points, flags, constraints
    form.largest = max((abs(r) for c in constraints for d in c for _, _, r in d), default=0)
    return form


def by_z3(points, constraints):
    problem = Problem("integer")
    times = problem.points(*map(str, range(points)))
    for (first,), *others in constraints:
        condition = times[first[0]] - times[first[1]] <= first[2]
        for ((x, y, r),) in others:
            condition |= times[x] - times[y] <= r
        problem.add(condition)
    return solve(problem, "z3").status


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("propagator", ["auto", "dense", "sparse", "graph"])
def test_growing_in_points_and_magnitude_matches_z3(propagator, threads):
    draws = random.Random(1)
    engine = Cdcl(propagator=propagator, threads=threads).new_engine()
    points, known = 26, lower(random_dtp(25, 125, seed=4)).constraints
    engine.add(form_of(points, known))
    statuses = set()
    for step in range(30):
        points += 1
        size = 100 * 8**step
        batch = [[[(points - 1, draws.randrange(1, 26), -size)], [(1, points - 1, -size)]]]
        engine.add(form_of(points, batch))
        known = known + batch
        assumed = [(*draws.sample(range(1, 26), 2), draws.randint(-90, 30)) for _ in range(4)]
        outcome = engine.solve(Run(), assumed)
        statuses.add(outcome.status)
        if outcome.status == "sat":
            times = outcome.times
            for constraint in known + [[[each]] for each in assumed]:
                assert any(times[x] - times[y] <= r for ((x, y, r),) in constraint)
        else:
            assert by_z3(points, known + [[[assumed[i]]] for i in outcome.core]) == "unsat"
    assert statuses == {"sat", "unsat"}


def test_a_core_leaves_out_what_plays_no_part():
    engine = Cdcl().new_engine()
    engine.add(form_of(3, [[[(FLAG, 0, 0)], [(1, 2, -5)]]], flags=2))
    outcome = engine.solve(Run(), [(FLAG, 1, 1), (FLAG, 0, 1), (1, 0, 7), (2, 1, 4)])
    assert (outcome.status, list(outcome.core)) == ("unsat", [1, 3])
    assert engine.solve(Run()).status == "sat"


@pytest.mark.parametrize("literal", [(5, 0, 1), (0, -1, 1), (FLAG, 0, 1), (-2, 0, 1)])
def test_an_index_out_of_range_is_refused_and_harms_nothing(literal):
    engine = Cdcl().new_engine()
    engine.add(form_of(2, [[[(1, 0, 3)]]]))
    with pytest.raises(ValueError, match="does not exist"):
        engine.solve(Run(), [literal])
    assert engine.solve(Run(), [(0, 1, -4)]).status == "unsat"


def test_times_that_drift_past_a_word_take_the_wide_route():
    engine = Cdcl().new_engine()
    engine.add(form_of(3, []))
    gap = 2**56
    for turn in range(40):
        later, earlier = (1, 2) if turn % 2 else (2, 1)
        times = engine.solve(Run(), [(earlier, later, -gap)]).times
        assert times[later] - times[earlier] == gap
    assert engine._wide


@pytest.mark.parametrize("stop", [OutOfTime, KeyboardInterrupt])
def test_a_stop_between_batches_loses_no_constraint(monkeypatch, stop):
    class Stopped(Run):
        checks = 0

        def check(self):
            self.checks += 1
            if self.checks == 4:
                raise stop

    monkeypatch.setattr("dtpbench_native.cdcl.engine._BATCH", 2)
    engine = Cdcl().new_engine()
    engine.add(form_of(10, [[[(point, (point + 1) % 10, -1)]] for point in range(10)]))
    with pytest.raises(stop):
        engine.solve(Stopped())
    assert engine.solve(Run()).status == "unsat"
