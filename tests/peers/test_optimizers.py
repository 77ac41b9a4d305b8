"""The peers' own optimisers, and CP-SAT's scheduling model, against `cdcl` on the expansion."""

import math
import os
import signal
import threading
from fractions import Fraction
from itertools import pairwise
from random import Random

import pytest

from dtpbench import Problem, minimize, solve
from dtpbench.generators import random_dtp, random_jobshop
from dtpbench.model.problem import expanded
from dtpbench.plugin import Goal, Run, lower
from dtpbench.solving import registry
from peers.peer_cases import loaded

each_peer = pytest.mark.parametrize("spec", ["cpsat", "z3"])


def random_plan(seed):
    draw = Random(seed)
    plan = Problem(draw.choice(["integer", "integer", "real"]))
    names = [f"t{number}" for number in range(draw.randint(1, 4))]
    for name in "ab":
        closed = [(at := draw.randint(-9, 9), at + draw.randint(0, 9))][: draw.randint(0, 1)]
        listed = {(a, b): draw.randint(0, 9) for a in names for b in names if draw.random() < 0.4}
        if changeover := draw.choice([0, 0, 2, listed]):
            plan.resource(name, closed=closed, changeover=changeover)
        else:
            plan.resource(name, draw.choice([0, 1, 2, 3, 3, Fraction(5, 2)]), closed=closed)

    def mode():
        length = draw.choice([0, 1, 2, 3, 5, (0, 2), (2, 4), (1, None)])
        return length, {name: draw.choice([0, 1, 1, 1, 2]) for name in "ab"}

    terms = [0]
    for name in names:
        modes = [mode() for _ in range(draw.choice([1, 1, 2, 3]))]
        task = plan.task(name, modes=modes, optional=draw.random() < 0.2)
        plan.add(task.present | (task.start >= 7))
        terms += [task.start, task.end]
    for _ in range(draw.randint(0, 3)):
        x, y = draw.sample(terms, 2)
        plan.add(x - y < draw.randint(-3, 9))
    x, y = draw.sample(terms, 2)
    return plan, draw.choice(["makespan", x - y])


def outcome(best):
    return best.status, best.objective, best.bound


@each_peer
@pytest.mark.parametrize("seeds", [range(40), range(40, 80)])
def test_optima_of_plans_agree_with_the_expansion(spec, seeds):
    statuses = set()
    for seed in seeds:
        plan, objective = random_plan(seed)
        right = minimize(expanded(plan), objective)
        assert outcome(minimize(plan, objective, backend=loaded(spec))) == outcome(right), seed
        assert (solve(plan, spec).status == "unsat") == (right.status == "unsat"), seed
        statuses.add(right.status)
    assert statuses >= {"optimal", "unbounded", "unsat"}


@each_peer
def test_optima_of_plain_problems_agree(spec):
    for seed in range(20):
        problem = random_dtp(5, 8 + seed, seed=seed)
        objective = " - ".join(problem.point_names[:2])
        found = minimize(problem, objective, backend=loaded(spec))
        assert outcome(found) == outcome(minimize(problem, objective)), seed


@pytest.mark.parametrize(
    ("spec", "gap"), [("cpsat", 7), ("cpsat", 10**12), ("cpsat", 10**15), ("z3", 7), ("z3", 10**40)]
)
def test_an_optimum_may_lie_far_beyond_what_a_solution_needs(spec, gap):
    problem = Problem("integer")
    for earlier, later in pairwise([0, *problem.points(*"abcd")]):
        problem.add(earlier - later <= gap)
    assert outcome(minimize(problem, "d", backend=loaded(spec))) == ("optimal", -4 * gap, -4 * gap)
    assert minimize(problem, "0 - d", backend=spec).status == "unbounded"


def test_cpsat_never_expands_a_resource():
    assert solve(random_jobshop(1500, 1, horizon=1000), loaded("cpsat")).status == "unsat"


@each_peer
def test_a_limit_on_steps_repeats(spec):
    shop = random_jobshop(12, 10)
    first, second = (minimize(shop, backend=loaded(spec), steps=30) for _ in range(2))
    assert (first.status, first.reason) == ("feasible", "step limit")
    assert (first.model, first.bound) == (second.model, second.bound)


@each_peer
def test_a_broken_hint_changes_no_optimum(spec):
    for seed in range(15):
        plan, objective = random_plan(seed)
        draw = Random(seed)
        hint = {name: draw.choice([-5, 0, 3, 10**30]) for name in plan.point_names}
        hint |= dict.fromkeys(plan.flag_names, True)
        found = minimize(plan, objective, backend=loaded(spec), hint=hint)
        assert outcome(found) == outcome(minimize(expanded(plan), objective)), seed


def test_cpsat_starts_from_a_hint():
    shop = random_jobshop(6, 6)
    best = minimize(shop)
    form = lower(shop, tasks=True)
    hint = dict(enumerate([0, *best.model.values()]))
    optimizer = registry.resolve(loaded("cpsat")).new_optimizer()
    found = optimizer.improve(form, Goal(form.points - 1, 0, hint), Run())
    assert next(each.times for each in found if each.times)[-1] == best.objective


@each_peer
def test_schedules_come_during_the_search_and_closing_ends_it(spec):
    optimizer = registry.resolve(loaded(spec)).new_optimizer()
    form = lower(random_jobshop(20, 15), tasks=optimizer.takes_tasks)
    threads = set(threading.enumerate())
    found = optimizer.improve(form, Goal(form.points - 1, 0), Run())
    assert next(each for each in found if each.times).ending is None
    found.close()
    assert set(threading.enumerate()) <= threads


@each_peer
def test_the_time_limit_ends_the_search(spec):
    assert minimize(random_jobshop(20, 20), backend=loaded(spec), timeout=0.3).reason == "timeout"


@each_peer
@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_ctrl_c_keeps_the_best_so_far(spec, monkeypatch):
    monkeypatch.setattr("dtpbench.planning.interrupts._last_press", -math.inf)
    timer = threading.Timer(0.05, os.kill, (os.getpid(), signal.SIGINT))
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        best = minimize(
            random_jobshop(20, 15),
            backend=loaded(spec),
            on_improvement=lambda _: timer.ident or timer.start(),
        )
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, previous)
    assert (best.status, best.reason) == ("feasible", "interrupted")


@each_peer
@pytest.mark.parametrize("hint", [None, {"b": -1}])
def test_neither_a_broken_hint_nor_a_narrow_range_spoils_the_model(spec, hint):
    problem = Problem("integer")
    b = problem.point("b")
    for condition in (b >= 0, b <= 4, (b >= 2) | (b <= 0)):
        problem.add(condition)
    assert minimize(problem, b, backend=loaded(spec), hint=hint).model == {"b": 0}
