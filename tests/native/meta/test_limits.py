import signal
import threading

import pytest

import dtpbench
from dtpbench.generators import random_dtp
from dtpbench.plugin import MAX_MATRIX_POINTS
from native.meta.meta_cases import VARIANTS, each_engine


@pytest.fixture(scope="module")
def out_of_reach():
    return random_dtp(80, 520)


@each_engine
@pytest.mark.parametrize("variant", VARIANTS)
def test_a_timeout_is_unknown_and_keeps_the_counters(engine, variant, out_of_reach):
    for timeout in (0.1, 0.5, 3):  # On a loaded machine the search may not have begun.
        result = dtpbench.solve(out_of_reach, f"{variant}:engine={engine}", timeout)
        assert (result.status, result.reason) == ("unknown", "timeout")
        if result.stats["checks"] and result.stats["nodes"]:
            return
    pytest.fail("no counters were reported")


@each_engine
def test_ctrl_c_from_another_thread_ends_the_search(engine, out_of_reach):
    """The other thread runs only if the search lets go of the GIL."""
    dtpbench.solve(dtpbench.Problem(), f"cspi:engine={engine}")
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.3, signal.raise_signal, [signal.SIGINT])
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            dtpbench.solve(out_of_reach, f"cspi:engine={engine}")
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, previous)


@each_engine
def test_the_point_limit_is_exact_and_named(engine):
    problem = dtpbench.Problem("integer")
    first, *_, last = problem.points(*(f"p{index}" for index in range(MAX_MATRIX_POINTS)))
    problem.add(last - first >= 3)
    assert dtpbench.solve(problem, f"cspi:engine={engine}").status == "sat"
    problem.point("one_more")
    result = dtpbench.solve(problem, f"cspi:engine={engine}")
    assert result.status == "unknown"
    assert f"limit of {MAX_MATRIX_POINTS:,}" in result.reason
