import pytest

from dtpbench import BackendUnavailable, Problem
from dtpbench.solving import registry


def loaded(spec):
    """The SPEC, ready to be timed; skips the test where its solver is not installed."""
    try:
        registry.resolve(spec).load()
    except BackendUnavailable as error:
        pytest.skip(str(error))
    return spec


def small_problem():
    """Solved by a = 1/3, b = -2 and rainy."""
    problem = Problem()
    a, b = problem.points("a", "b")
    problem.add((a - b >= 2) & problem.flag("rainy"))
    return problem
