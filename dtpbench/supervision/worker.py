"""A reusable process that runs functions under a hard time limit and a memory limit."""

import weakref
from collections.abc import Callable, Generator, Iterable, Iterator
from itertools import repeat
from typing import Any, Self, TypeVar

from dtpbench.supervision import wire
from dtpbench.supervision.connection import Connection
from dtpbench.supervision.failures import WorkerFailure

T = TypeVar("T")
Item = TypeVar("Item")


class Worker:
    """Runs functions in another process, one at a time; they may come from a notebook cell.

    The process starts on first use, and again after a failure; starting counts against no timeout.
    An exception from the function is raised here. A crash or an exceeded limit raises
    `WorkerFailure`. `memory` is in bytes and includes the process's descendants.
    """

    def __init__(self, *, memory: int | None = None) -> None:
        self._memory = memory
        self._connection: Connection | None = None
        self._kill: Callable[[], object] = lambda: None

    @property
    def running(self) -> bool:
        """Whether the next call finds the process, and its imports, as the last one left them."""
        return self._connection is not None and self._connection.alive

    @property
    def sampled_memory(self) -> int:
        """The most bytes seen in the process and its descendants at once, during the last call."""
        return self._connection.sampled_memory if self._connection else 0

    def call(self, function: Callable[..., T], *arguments: Any, timeout: float | None = None) -> T:
        """Return `function(*arguments)`."""
        (result,) = self._exchange(function, arguments, False, repeat(timeout))
        return result  # type: ignore[no-any-return]

    def stream(
        self,
        function: Callable[..., Iterable[T]],
        *arguments: Any,
        timeout: float | Iterable[float | None] | None = None,
    ) -> Generator[T, None, None]:
        """Yield the items of `function(*arguments)` as they come.

        `timeout` limits the wait for each item, or lists a limit for each in turn. Closing the
        stream before its end kills the process.
        """
        timeouts = iter(timeout) if isinstance(timeout, Iterable) else repeat(timeout)
        return self._exchange(function, arguments, True, timeouts)

    def map(
        self, function: Callable[[Item], T], items: Iterable[Item], *, timeout: float | None = None
    ) -> Iterator[T | WorkerFailure]:
        """Yield `function(item)` for a batch of items, or the failure that an item caused."""
        batch, done = list(items), 0
        while done < len(batch):
            try:
                for result in self.stream(map, function, batch[done:], timeout=timeout):
                    done += 1
                    yield result
            except WorkerFailure as failure:
                if done < len(batch):
                    done += 1
                    yield failure

    def close(self) -> None:
        """Kill the process and its descendants. A call that waits in another thread fails."""
        self._kill()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _connect(self) -> Connection:
        if self._connection is None or not self._connection.alive:
            self.close()
            self._connection = Connection(self._memory)
            self._kill = weakref.finalize(self, self._connection.kill)
            self._connection.receive(None)
        return self._connection

    def _exchange(
        self,
        function: Callable[..., object],
        arguments: tuple[object, ...],
        streaming: bool,
        timeouts: Iterator[float | None],
    ) -> Generator[Any, None, None]:
        request = wire.dumps((function, arguments, streaming))
        try:
            connection = self._connect()
            connection.send(request)
            while (reply := connection.receive(next(timeouts, None)))[0] == "item":
                yield reply[1]
        except BaseException:
            # After Ctrl-C or an abandoned stream, the process would still be at work.
            self.close()
            raise
        if reply[0] == "error":
            raise reply[1]
        if not streaming:
            yield reply[1]
