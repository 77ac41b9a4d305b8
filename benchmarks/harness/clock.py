"""One way to time work and programs: by the wall clock, and repeated where it is brief."""

import shutil
import statistics
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")
_MOST_RUNS = 5
_ENOUGH_SECONDS = 0.1


def timed(work: Callable[[], T]) -> tuple[T, float]:
    """The result, and the median seconds of up to five runs."""
    times: list[float] = []
    while len(times) < _MOST_RUNS and sum(times) < _ENOUGH_SECONDS:
        started = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - started)
    return result, statistics.median(times)


def run_program(command: Sequence[object], limit: float) -> tuple[str | None, float]:
    """What a bare process printed, or None if it ran out of time, and its seconds."""
    name, *arguments = map(str, command)
    program = shutil.which(name, path=Path(sys.executable).parent) or shutil.which(name)
    if program is None:
        sys.exit(f"{name} is not installed; run: pip install '.[peers]'")

    def run() -> str:
        with subprocess.Popen([program, *arguments], stdout=subprocess.PIPE, text=True) as process:
            # With a timeout of its own, `subprocess` polls, which would add to short times.
            alarm = threading.Timer(limit, process.kill)
            alarm.start()
            try:
                return process.communicate()[0]
            finally:
                alarm.cancel()

    output, seconds = timed(run)
    return (output if seconds < limit else None), seconds
