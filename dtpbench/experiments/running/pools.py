"""Where runs happen: on this machine's cores, or on a Dask cluster."""

import threading
import time
import uuid
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any, TypeVar

from dtpbench.errors import InputError
from dtpbench.experiments.running.entrants import Entrant
from dtpbench.experiments.running.slots import Slots

T = TypeVar("T")
_CONNECT_SECONDS = 10
_RECOUNT_SECONDS = 5
_ABANDONED_SECONDS = 60


class LocalPool:
    def __init__(self, jobs: int) -> None:
        self._jobs = jobs
        self._threads = ThreadPoolExecutor(jobs, "dtpbench")
        self._slots = Slots()

    def width(self) -> int:
        """How many runs can happen at once."""
        return self._jobs

    def submit(self, entrant: Entrant, action: Callable[..., T], *arguments: object) -> Future[T]:
        return self._threads.submit(self._slots.use, entrant, action, *arguments)

    def close(self) -> None:
        self._slots.close()
        self._threads.shutdown(cancel_futures=True)


class DaskPool:
    """Each Dask thread supervises a worker process, so no backend can bring Dask down."""

    def __init__(self, scheduler: Any) -> None:
        self._owns_client = isinstance(scheduler, str)
        self._client = _connect(scheduler) if self._owns_client else scheduler
        self._executor = self._client.get_executor(pure=False)
        self._study = uuid.uuid4().hex
        self._width = 1
        self._next_count = 0.0

    def width(self) -> int:
        if time.monotonic() >= self._next_count:
            # Doubled, to hide the round trip through the scheduler.
            self._width = 2 * max(1, sum(self._client.nthreads().values()))
            self._next_count = time.monotonic() + _RECOUNT_SECONDS
        return self._width

    def submit(self, entrant: Entrant, action: Callable[..., T], *arguments: object) -> Future[T]:
        # One opaque argument: Dask would search tuples for task keys, and rebuild them.
        future: Future[T] = self._executor.submit(_Call(self._study, entrant, action, arguments))
        return future

    def close(self) -> None:
        # If the cluster is out of reach, its workers tidy up by themselves.
        with suppress(Exception):
            self._executor.shutdown(wait=False)
            self._client.run(_release, self._study, on_error="ignore")
        if self._owns_client:
            self._client.close()


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("a scheduler needs Dask; run: pip install 'dtpbench[cluster]'") from None
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from error


# What follows runs on Dask's workers.

_lock = threading.Lock()
_slots_by_study: dict[str, Slots] = {}
_last_use: dict[str, float] = {}


class _Call:
    def __init__(
        self, study: str, entrant: Entrant, action: Callable[..., Any], arguments: tuple[Any, ...]
    ) -> None:
        self._study = study
        self._use: tuple[Any, ...] = (entrant, action, *arguments)

    def __call__(self) -> Any:
        with _lock:
            if self._study not in _slots_by_study:
                _slots_by_study[self._study] = Slots()
                threading.Thread(target=_expire, args=[self._study], daemon=True).start()
            _last_use[self._study] = time.monotonic()
            slots = _slots_by_study[self._study]
        return slots.use(*self._use)


def _release(study: str) -> None:
    """The closed slots stay for a while, to refuse the tasks that are already on their way."""
    if slots := _slots_by_study.get(study):
        slots.close()


def _expire(study: str) -> None:
    """End the processes of a study whose runner was killed, and so never released them."""
    while True:
        time.sleep(_ABANDONED_SECONDS)
        with _lock:
            idle = time.monotonic() - _last_use[study] > _ABANDONED_SECONDS
            if idle and not _slots_by_study[study].busy:
                del _last_use[study]
                _slots_by_study.pop(study).close()
                return
