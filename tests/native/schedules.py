"""Seeded problems that are large enough for every tactic of the anytime search to get a turn."""

import random
from itertools import combinations

from dtpbench import Problem

FEATURES = ("modes", "optional", "ranges", "closures", "changeovers", "capacities", "lags")
FEATURES += ("deadlines", "choices", "pinned", "plain machine")


def medley(size, seed, unit=1):
    """Jobs of four tasks, with about half of the features. Times are multiples of `unit`."""
    draws = random.Random(seed)
    has = {feature for feature in FEATURES if draws.random() < 0.5}

    def now_and_then(feature, share=0.25):
        return feature in has and draws.random() < share

    def time(least, most):
        return unit * draws.randint(least, most)

    problem = Problem("integer")
    names = [f"t{number}" for number in range(size)]
    machines = []
    for number in range(4):
        begins = [time(0, 2 * size) for _ in range(3 * now_and_then("closures", 0.6))]
        listed = {tuple(draws.sample(names, 2)): time(1, 12) for _ in range(4 * size)}
        gaps = draws.choice([time(1, 3), listed]) if now_and_then("changeovers", 0.6) else 0
        closed = [(begin, begin + time(1, 6)) for begin in begins]
        machines.append(problem.resource(f"m{number}", closed=closed, changeover=gaps))
    crew = problem.resource(
        "crew", capacity=5, closed=[(9 * unit, 11 * unit)] * ("closures" in has)
    )

    def mode(machine):
        least = time(1, 9)
        duration = (least, least + time(1, 5)) if now_and_then("ranges") else least
        uses = {crew: draws.randint(1, 3)} if now_and_then("capacities", 0.8) else {}
        return duration, uses if uses and draws.random() < 0.4 else uses | {machine: 1}

    tasks = []
    for number, name in enumerate(names):
        modes = [mode(each) for each in draws.sample(machines, 1 + now_and_then("modes", 0.5))]
        task = problem.task(name, modes=modes, optional=now_and_then("optional"))
        if number % 4:
            problem.add((tasks[-1].end <= task.start) & (tasks[-1].present | task.present))
            if now_and_then("lags"):
                problem.add(task.start - tasks[-1].end <= time(0, 6))
        if now_and_then("deadlines", 0.15):
            problem.add(task.end <= time(size + 10, 3 * size))
        if now_and_then("pinned", 0.05):
            problem.add(task.start == time(size, 2 * size))
        if tasks and now_and_then("choices"):
            other = draws.choice(tasks)
            problem.add((other.end + time(0, 4) <= task.start) | (task.start <= time(0, size)))
        tasks.append(task)
    if "plain machine" in has:
        keep_apart(problem, [(task.start, time(1, 7)) for task in draws.sample(tasks, size // 4)])
    return problem


def keep_apart(problem, operations):
    """A machine as plain disjunctions, for pairs of a start and a duration."""
    for (a, a_length), (b, b_length) in combinations(operations, 2):
        problem.add((a + a_length <= b) | (b + b_length <= a))
