"""The part of a run that happens inside a worker, which serves one backend all its life."""

import errno
import gc
import json
import math
import pickle
import time
import warnings
from collections.abc import Iterator
from functools import partial

from dtpbench.checking.verifier import verify
from dtpbench.errors import DtpError, InputError, ReadWarning, WrongAnswer
from dtpbench.experiments.running.identity import identify
from dtpbench.experiments.storing.content import Content
from dtpbench.experiments.storing.records import Identity, Outcome, Record, Shape, plain, storable
from dtpbench.model.problem import Problem, stated
from dtpbench.solving.backend import Answer, Backend, Run
from dtpbench.solving.single import answer_of, checked_result, decide, solve_loaded
from dtpbench.supervision import usage

UNKNOWN_OUTCOMES: dict[str | None, Outcome] = {"timeout": "timeout", "out of memory": "memory"}
_backend: Backend


class Unreadable(InputError):
    """An instance is not a problem that we can read."""


def load(pickled_backend: bytes) -> Identity:
    global _backend
    _backend = pickle.loads(pickled_backend)
    return identify(_backend)


def loaded_backend() -> Backend:
    return _backend


def warm_up(timeout: float, minimizing: bool) -> None:
    """Pay for first-use imports and caches on a problem that is not measured."""
    if not getattr(_backend, "command", None):  # A program starts afresh for every run anyway.
        problem = Problem("integer", name="warm-up")
        a, b = problem.points("a", "b")
        problem.add((a - b <= -1) | (b - a <= -1))
        problem.add((a - b <= 3) | (b - a <= -2))
        solve_loaded(problem, _backend, "the backend", timeout)
        if minimizing:
            from dtpbench.planning.minimizing.minimization import minimize

            problem.add((a >= 0) & (b >= 0))
            minimize(problem, a, backend=_backend, timeout=timeout)
            problem.wish(a <= b)
            problem.cost(a + b)
            minimize(problem, backend=_backend, timeout=timeout)
    # Otherwise some unlucky run pays for the collector's scan of every imported module.
    gc.freeze()


def read(content: Content) -> tuple[Problem, float, tuple[Shape, tuple[str, ...]]]:
    """The problem, the seconds that it took, and its shape with the reader's warnings."""
    started = time.perf_counter()
    try:
        with warnings.catch_warnings(record=True, action="always", category=ReadWarning) as caught:
            problem = content.problem()
    except InputError as error:
        raise Unreadable(storable(str(error))) from None
    read_seconds = time.perf_counter() - started
    doubts = tuple(str(each.message) for each in caught if each.category is ReadWarning)
    size = len(stated(problem).constraints) + stated(problem).implied_pairs()
    size += len(stated(problem).wishes)
    shape = Shape(len(problem.point_names), size, problem.expected)
    return problem, read_seconds, (shape, doubts)


def measure(
    content: Content, label: str, timeout: float
) -> Iterator[tuple[Shape, tuple[str, ...]] | Record | None]:
    """Yield after reading, solving and checking, so that each has a time limit of its own."""
    _backend.load()
    peak_is_fresh = usage.reset_peak_memory()
    problem, read_seconds, heading = read(content)
    yield heading

    cpu_before = usage.cpu_seconds()
    run = Run(None if math.isinf(timeout) else timeout)
    answer = _answer(problem, run, label)
    seconds, cpu_seconds = run._elapsed, usage.cpu_seconds() - cpu_before
    peak = usage.peak_memory() if peak_is_fresh else 0
    yield None

    started = time.perf_counter()
    outcome, cause = _judge(problem, answer, run, label)
    answered = outcome in ("solved", "unverified")
    if answered and seconds > timeout:
        answered, outcome, cause = False, "timeout", "answered after the time limit"
    yield Record(
        answer.status if answered and isinstance(answer, Answer) else "unknown",
        outcome,
        cause and storable(str(cause)),
        seconds,
        read_seconds=read_seconds,
        translate_seconds=run._translate_seconds,
        verify_seconds=time.perf_counter() - started,
        cpu_seconds=cpu_seconds,
        peak_mib=peak / 2**20,
        counters=counters(run),
    )


def counters(run: Run) -> str:
    return json.dumps({str(name): plain(count) for name, count in run.stats.items()})


def _answer(problem: Problem, run: Run, label: str) -> Answer | DtpError:
    try:
        return answer_of(lambda: decide(problem, _backend, run), label)
    except DtpError as error:
        return unless_disk_is_full(error)


def unless_disk_is_full(error: DtpError) -> DtpError:
    if isinstance(cause := error.__cause__, OSError) and cause.errno == errno.ENOSPC:
        # No fault of the backend: the study stops here, and makes this run when it resumes.
        raise cause from None
    return error


def _judge(
    problem: Problem, answer: Answer | DtpError, run: Run, label: str
) -> tuple[Outcome, str | None]:
    if isinstance(answer, DtpError):
        return "invalid" if isinstance(answer, WrongAnswer) else "error", str(answer)
    if answer.status == "unknown":
        return UNKNOWN_OUTCOMES.get(answer.reason, "gave up"), answer.reason
    try:
        result = checked_result(problem, answer, run, label, partial(verify, problem))
    except WrongAnswer as error:
        return "invalid", str(error)
    return "unverified" if result.status == "sat" and result.model is None else "solved", None
