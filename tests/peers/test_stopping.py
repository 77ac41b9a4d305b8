"""Time limits and Ctrl-C. The conformance suite covers small hard problems."""

import os
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from dtpbench import Problem, solve
from dtpbench.generators import random_dtp
from peers.peer_cases import loaded, small_problem

SPECS = ["z3", "tsat", "tsat-is3", "tsat:loop=classic", "yices", "cvc5", "cpsat"]


def stops_in_time(problem, spec, limit):
    def attempt():
        loaded(spec)
        started = time.perf_counter()
        result = solve(problem, spec, limit)
        assert (result.status, result.reason) == ("unknown", "timeout")
        return time.perf_counter() - started <= limit + 1

    # One attempt may be held up by the machine.
    return any(attempt() for _ in range(3))


@pytest.fixture(scope="module")
def large():
    return random_dtp(3000, 21_000)


@pytest.mark.parametrize("spec", SPECS)
def test_the_limit_holds_on_a_large_problem(large, spec):
    assert stops_in_time(large, spec, 0.05)
    assert stops_in_time(large, spec, 0.8)


def test_the_limit_holds_while_z3_fills_its_matrix(large):
    assert stops_in_time(large, "z3:arithmetic=floyd-warshall", 0.5)


def test_the_limit_holds_among_a_billion_triangles():
    problem = Problem("integer")
    a, b, c = problem.points("a", "b", "c")
    for r in range(1, 1001):
        problem.add((a - b <= -r) | (b - c <= -r) | (c - a <= -r))
    assert stops_in_time(problem, "tsat-is3", 0.2)


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
@pytest.mark.parametrize("spec", SPECS)
def test_ctrl_c_ends_the_search_and_spares_the_next(spec):
    loaded(spec)
    hard = random_dtp(150, 1000)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.4, os.kill, (os.getpid(), signal.SIGINT))
    started = time.perf_counter()
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            solve(hard, spec, timeout=60)
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, previous)
    assert time.perf_counter() - started < 10
    assert solve(small_problem(), spec).status == "sat"


@pytest.mark.parametrize("spec", ["z3", "tsat"])
def test_threads_do_not_mix_up_their_answers(spec):
    problems = [random_dtp(10, 55, seed=seed) for seed in range(12)]
    alone = [solve(problem, spec).model for problem in problems]
    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(lambda problem: solve(problem, spec).model, problems)) == alone
