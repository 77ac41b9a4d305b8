"""The `cdcl` backend: clause learning in the compiled core."""

import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from dtpbench import BackendError, BackendUnavailable, InputError, Problem
from dtpbench.plugin import (
    Answer,
    Backend,
    Engine,
    LoweredLiteral,
    NormalForm,
    Outcome,
    OutOfTime,
    Run,
    lower,
    unknown_choice,
)

if TYPE_CHECKING:
    from dtpbench_native._cdcl_core import VectorPath, _Engine

_PROPAGATORS = ("auto", "dense", "sparse", "graph")
_VECTOR_PATHS = ("auto", "portable", "avx2", "avx512")
_MOST_THREADS = 256
# As many constraints as the core takes in, unaware of the clock, in a fraction of a second.
_BATCH = 200_000
# Leaves room in 64 bits for sums of paths, and for times to drift.
_LONGEST_WORD_PATH = 2**58


@dataclass(frozen=True, kw_only=True)
class Cdcl(Backend):
    """Clause learning, with a temporal propagator chosen from the problem's shape."""

    propagator: str = "auto"
    threads: int = 1
    seed: int = 0
    vector: str = "auto"

    def __post_init__(self) -> None:
        if self.propagator not in _PROPAGATORS:
            raise InputError(unknown_choice("propagator", self.propagator, _PROPAGATORS))
        if self.vector not in _VECTOR_PATHS:
            raise InputError(unknown_choice("vector path", self.vector, _VECTOR_PATHS))
        if not 1 <= self.threads <= _MOST_THREADS:
            raise InputError(f"threads must be from 1 to {_MOST_THREADS}, found {self.threads}")

    def load(self) -> str:
        return f"compiled, {self._vector_path().name} vector path"

    def solve(self, problem: Problem, run: Run) -> Answer:
        form = lower(problem, run.check)
        engine = _CdclEngine(self)
        engine.add(form)
        engine.catch_up(run)
        run.translated()
        outcome = engine.solve(run)
        model = form.model(outcome.times, outcome.flags) if outcome.status == "sat" else None
        return Answer(outcome.status, model)

    def new_engine(self) -> Engine:
        return _CdclEngine(self)

    def _vector_path(self) -> "VectorPath":
        try:
            from dtpbench_native._cdcl_core import VectorPath, widest_vector_path
        except ImportError:
            message = (
                "cdcl needs the compiled core; install a C++20 compiler and reinstall dtpbench"
            )
            raise BackendUnavailable(message) from None
        widest = widest_vector_path()
        path = widest if self.vector == "auto" else VectorPath[self.vector]
        if path.value > widest.value:
            raise BackendUnavailable(f"this processor has no {self.vector} instructions")
        return path


class _CdclEngine(Engine):
    """Works in machine words until the constants outgrow them, then starts again without.

    Constraints reach the core in batches, once there is a run whose clock can be read between them.
    """

    def __init__(self, options: Cdcl) -> None:
        self._options = options
        self._batches: list[NormalForm] = []
        self._points = self._largest = self._fed = 0
        self._wide = False
        self._core: _Engine | None = None
        # The core runs without the GIL, so two threads inside it would corrupt it.
        self._busy = threading.Lock()

    def add(self, form: NormalForm) -> None:
        with self._alone():
            self._points = max(self._points, form.points)
            self._largest = max(self._largest, form.largest)
            self._batches += [
                replace(form, constraints=form.constraints[first : first + _BATCH])
                for first in range(0, len(form.constraints) or 1, _BATCH)
            ]

    def solve(self, run: Run, assumptions: Sequence[LoweredLiteral] = ()) -> Outcome:
        run.check()
        with self._alone():
            core = self.catch_up(run, max((abs(each[2]) for each in assumptions), default=0))
            try:
                satisfiable = _search(core, run, assumptions)
            except OverflowError:
                core = self.catch_up(run, _LONGEST_WORD_PATH)
                satisfiable = _search(core, run, assumptions)
            if satisfiable:
                return Outcome("sat", core.times(), core.flags())
            if satisfiable is not None:
                return Outcome("unsat", core=core.core())
        raise OutOfTime

    @contextmanager
    def _alone(self) -> Iterator[None]:
        if not self._busy.acquire(blocking=False):
            raise BackendError("this solver is in use; give each thread a solver of its own")
        try:
            yield
        except OutOfTime:
            raise
        except Exception:
            # The core may have stopped halfway through a change; the next call builds another.
            self._core = None
            raise
        finally:
            self._busy.release()

    def catch_up(self, run: Run, largest: int = 0) -> "_Engine":
        """A core that holds every constraint, and has room for constants up to `largest`."""
        self._largest = max(self._largest, largest)
        wide = self._points * (self._largest + 1) > _LONGEST_WORD_PATH
        if self._core is None or wide != self._wide:
            options, path = self._options, self._options._vector_path()
            from dtpbench_native._cdcl_core import Method, WideEngine, WordEngine

            kind = WideEngine if wide else WordEngine
            method = Method[options.propagator]
            self._core, self._wide, self._fed = None, wide, 0
            self._core = kind(method, path, options.threads, options.seed % 2**64)
        core = self._core
        for batch in self._batches[self._fed :]:
            run.check()
            # Ctrl-C may leave the core with part of a batch.
            self._core = None
            core.add(batch)
            self._core, self._fed = core, self._fed + 1
        return core


def _search(core: "_Engine", run: Run, assumptions: Sequence[LoweredLiteral]) -> bool | None:
    before = core.counters()
    try:
        return core.solve(assumptions, run.remaining)
    finally:
        for name, count in core.counters().items():
            run.stats[name] = run.stats.get(name, 0) + count - before[name]
