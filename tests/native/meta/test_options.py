import math
import subprocess
import sys

import pytest

import dtpbench
from dtpbench.generators import random_dtp
from dtpbench_native import Cspi, Cspineg
from native.meta.meta_cases import needs_core, trace

WITHOUT_CORE = "import sys; sys.modules['dtpbench_native._meta_core'] = None\n"


def run_python(code):
    command = [sys.executable, "-c", code]
    return subprocess.run(command, capture_output=True, text=True, check=True)


def test_the_papers_ordering_can_be_written_over_the_view():
    def negative_first(view):
        def rank(constraint):
            values = view.values(constraint)
            return len(values), -sum(any(r < 0 for _, _, r in value) for value in values)

        return min(view.unassigned(), key=rank)

    for seed in range(5):
        problem = random_dtp(10, 60, seed=seed)
        assert trace(problem, Cspi(ordering=negative_first)) == trace(problem, "cspineg")


def test_the_view_shows_distances_and_remaining_values():
    problem = dtpbench.Problem("integer")
    a, b, c = problem.points("a", "b", "c")
    problem.add(b - a <= 5)
    problem.add((a - b <= -6) | (c - b <= 2))
    seen = []

    def first(view):
        seen.append((view.unassigned(), view.values(1), view.distance(1, 2), view.distance(2, 1)))
        return view.unassigned()[0]

    assert dtpbench.solve(problem, Cspi(ordering=first)).status == "sat"
    assert seen == [
        ([0, 1], [((1, 2, -6),), ((3, 2, 2),)], math.inf, math.inf),
        ([1], [((3, 2, 2),)], 5, math.inf),
    ]


@pytest.mark.parametrize("choice", [0, -1, 10**6, None, "3", 1.0])
def test_an_ordering_must_return_an_unassigned_constraint(choice):
    with pytest.raises(dtpbench.BackendError, match="not one of unassigned"):
        dtpbench.solve(random_dtp(5, 10), Cspi(ordering=lambda view: choice))


@pytest.mark.parametrize(
    ("spec", "message"),
    [("cspi:engine=pyton", "did you mean 'python'"), ("csp:ordering=mvr", "did you mean 'mrv'")],
)
def test_a_mistyped_value_suggests_the_nearest(spec, message):
    with pytest.raises(dtpbench.InputError, match=message):
        dtpbench.solve(dtpbench.Problem(), spec)


def test_an_ordering_function_needs_the_python_engine():
    assert Cspineg(ordering=min).load().startswith("Python engine")
    with pytest.raises(dtpbench.InputError, match="Python engine only"):
        Cspineg(engine="compiled", ordering=min)


@needs_core
def test_numpy_is_loaded_for_the_python_engine_only():
    code = """
import sys, dtpbench, dtpbench_native
dtpbench.solve(dtpbench.Problem(), "cspineg")
print("numpy" in sys.modules)
dtpbench_native.Cspineg(engine="python").load()
print("numpy" in sys.modules)
"""
    assert run_python(code).stdout.split() == ["False", "True"]


def test_without_the_core_the_fallback_is_announced_once():
    code = """
import dtpbench
for backend in ("csp", "cspineg", "cspineg"):
    print(dtpbench.solve(dtpbench.Problem(), backend).status)
try:
    dtpbench.solve(dtpbench.Problem(), "csp:engine=compiled")
except dtpbench.BackendUnavailable as error:
    print(error)
"""
    finished = run_python(WITHOUT_CORE + code)
    *statuses, refusal = finished.stdout.splitlines()
    assert statuses == ["sat"] * 3
    assert "compiler" in refusal
    (notice,) = finished.stderr.splitlines()
    assert "Python engine" in notice
