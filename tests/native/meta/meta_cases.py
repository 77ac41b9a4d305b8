"""Seeded problems with enough search in them to tell two engines apart."""

import random
from fractions import Fraction

import pytest

import dtpbench
from dtpbench import all_of, any_of
from dtpbench_native import Cspi

VARIANTS = ("sk", "csp", "cspi", "cspineg", "cspiac", "cspiiac")
ENGINES = ("compiled", "python")

needs_core = pytest.mark.skipif(
    Cspi().load() != "compiled engine", reason="the compiled core was not built"
)


def each_engine(test):
    compiled = pytest.param("compiled", marks=needs_core)
    return pytest.mark.parametrize("engine", [compiled, "python"])(test)


def mixed_problem(seed, scale=1):
    """Flags, conjunctions, strict bounds, loops, repeats and wide clauses, near the threshold."""
    draw = random.Random(seed)
    problem = dtpbench.Problem(draw.choice(["integer", "real"]))
    points = problem.points(*(f"p{index}" for index in range(draw.randint(2, 7))))
    flags = [problem.flag(f"f{index}") for index in range(draw.choice([0, 0, 3]))]
    spread, longest = draw.choice([2, 10, 50]), draw.choice([1, 2, 3])

    def literal():
        if flags and draw.random() < 0.3:
            flag = draw.choice(flags)
            return flag if draw.random() < 0.5 else ~flag
        x, y = draw.sample(points, 2) if draw.random() < 0.95 else draw.choices(points, k=2)
        limit = Fraction(draw.randint(-spread, spread) * scale, draw.choice([1, 1, 2]))
        return x - y <= limit if draw.random() < 0.7 else x - y < limit

    for _ in range(draw.randint(2, 6) * len(points)):
        width = draw.choice([2, 2, 2, 2, 3, 3, 5, 7])
        disjuncts = ([literal() for _ in range(draw.randint(1, longest))] for _ in range(width))
        problem.add(any_of(map(all_of, disjuncts)))
    return problem


def trace(problem, backend):
    result = dtpbench.solve(problem, backend)
    return result.status, result.stats, result.model
