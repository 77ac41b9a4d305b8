from collections import Counter
from datetime import datetime, timedelta
from fractions import Fraction

import pytest

import dtpbench
from planning.planning_cases import Twins, backends, over, satisfiable
from planning.scripted import Scripted

HUGE, TINY = 10**60, Fraction(1, 10**6)


def test_a_simple_network_needs_no_search_but_the_first():
    backend = Scripted()
    solver = dtpbench.Solver(backend=backend)
    a, b, c, idle = solver.points("a", "b", "c", "idle")
    solver.add((a >= 0) & (b - a).between(2, 5) & (c - b > 0.5) & (c - a <= 9))
    assert solver.bounds(b - a) == (2, 5)
    assert str(solver.bounds("c - a")) == "(2.5, 9]"
    assert str(solver.bounds(10 - c)) == "(-inf, 7.5)"
    assert solver.bounds(idle) == (None, None)
    assert solver.bounds(a - a + 3) == (3, 3)
    assert backend.calls["solve"] == 1


@backends
def test_bounds_span_every_choice_and_follow_a_pop(backend):
    solver = dtpbench.Solver(dtpbench.Problem("integer"), backend=backend)
    a, b = solver.points("a", "b")
    solver.add((b - a).between(1, 2) | (b - a).between(7, 8.5))
    with solver.scope():
        solver.add(b - a < 7)
        assert solver.bounds(b - a) == (1, 2)
    assert solver.bounds(b - a) == (1, 8)
    assert solver.bounds(a) == (None, None)


@backends
@pytest.mark.parametrize("domain", ["integer", "real"])
def test_bounds_heed_tasks(backend, domain):
    solver = dtpbench.Solver(dtpbench.Problem(domain), backend=backend)
    oven = solver.resource("oven", closed=[(0, 5)], changeover={("cake", "pie"): 3})
    bread, cake = solver.task("bread", 10, oven), solver.task("cake", (4, 6), oven)
    assert solver.bounds(solver.point("makespan")) == (19, None)
    assert solver.bounds(cake.start - bread.start) == (None, None)
    solver.add(solver.point("makespan") <= 30)
    assert solver.bounds(cake.start - bread.start) == (-15, 21)
    assert solver.bounds(cake.end - cake.start) == (4, 6)


def test_bounds_are_in_steps_and_print_in_dates_and_hours():
    day = dtpbench.Problem("integer", origin=datetime(2027, 3, 1), step=timedelta(minutes=5))
    solver = dtpbench.Solver(day)
    talk = solver.task("talk", (timedelta(hours=1), timedelta(hours=2)))
    solver.add((talk.start >= datetime(2027, 3, 1, 9)) & (talk.end <= datetime(2027, 3, 1, 13)))
    assert solver.bounds(talk.start) == (108, 144)
    assert str(solver.bounds(talk.start)) == "[2027-03-01 09:00, 2027-03-01 12:00]"
    assert str(solver.bounds(talk.end - talk.start)) == "[1h, 2h]"


def test_wishes_and_costs_narrow_no_bounds():
    plan = dtpbench.Problem()
    a = plan.point("a")
    plan.add((a == 1) | (a == 5))
    plan.wish(a >= 4)
    plan.cost(a)
    assert dtpbench.Solver(plan).bounds(2 * a) == (2, 10)


def test_what_has_no_bounds_is_refused():
    solver = dtpbench.Solver()
    a, b = solver.points("a", "b")
    solver.add((a == 1) | (a == 2))
    with pytest.raises(TimeoutError, match="within 0 s"):
        solver.bounds(a, timeout=0)
    with pytest.raises(dtpbench.InputError, match="a difference of two"):
        solver.bounds(a + b)
    with pytest.raises(dtpbench.InputError, match="unknown point 'c'"):
        solver.bounds(dtpbench.Problem().point("c"))
    with pytest.raises(TypeError, match="expected a point"):
        solver.bounds(a <= 1)
    with solver.scope():
        solver.add(a >= 3)
        with pytest.raises(dtpbench.InputError, match="no schedule"):
            solver.bounds(a)
    assert solver.bounds(a) == (1, 2)


@backends
def test_bounds_agree_with_z3(backend):
    seen = Counter()
    for seed in range(50 if backend == "cdcl" else 15):
        twins = Twins(seed, lambda problem: dtpbench.Solver(problem, backend=backend))
        stated = []
        for _ in range(6):
            ours, theirs = twins.condition(twins.random.choice([0, 0, 1, 2]))
            if twins.owner.solve([ours]).status == "unsat":
                continue
            twins.owner.add(ours)
            stated.append(theirs)
            term, twin = twins.term()
            found = twins.owner.bounds(term)
            for end, is_open, sign in zip(
                found, (found.earliest_open, found.latest_open), (-1, 1), strict=True
            ):
                seen[end is None, is_open] += 1
                near = sign * HUGE if end is None else end - sign * TINY * is_open
                assert satisfiable(*stated, sign * over(twin, near) >= 0), seed
                if end is not None:
                    beyond = sign * over(twin, end)
                    assert not satisfiable(*stated, beyond >= 0 if is_open else beyond > 0), seed
    assert len(seen) == 3


def test_a_point_moved_by_a_duration_is_still_a_date():
    nine, hour = datetime(2027, 3, 1, 9), timedelta(hours=1)
    plan = dtpbench.Problem("integer", origin=nine - 2 * hour)
    a = plan.point("a")
    plan.add(a.between(nine, nine + hour))
    solver = dtpbench.Solver(plan)
    for later in (a + hour, hour + a, a + 2 * hour - hour):
        assert str(solver.bounds(later)) == "[2027-03-01 10:00, 2027-03-01 11:00]"
        assert str(dtpbench.minimize(plan, later)) == "optimal 2027-03-01 10:00"
    for since in (a + hour - nine, a - nine + hour, "a - 8:00", "a + 1h - 2027-03-01 09:00"):
        assert str(solver.bounds(since)) == "[1h, 2h]"
