"""Runs an external program under a time limit."""

import math
import threading
import time
from collections.abc import Sequence
from subprocess import DEVNULL, CompletedProcess

from dtpbench.supervision.failures import TimeLimitExceeded, WorkerFailure
from dtpbench.supervision.group import Capture, ProcessGroup

_MAX_STDOUT = 64 * 2**20
_MAX_STDERR = 4096


def run_program(command: Sequence[str], *, timeout: float | None = None) -> CompletedProcess[str]:
    """Run a program to its end, whatever its exit code, and leave none of its processes behind.

    Raises `WorkerFailure` if it runs out of time or prints without end, and `OSError` if it cannot
    be started. Only the end of its standard error is kept.
    """
    deadline = time.monotonic() + (math.inf if timeout is None else timeout)
    group = ProcessGroup(command, stdin=DEVNULL)
    try:
        stdout, stderr = Capture(group.stdout, _MAX_STDOUT), Capture(group.stderr, _MAX_STDERR)
        # `wait` with a timeout sleeps between polls, which would be charged to the program.
        waiter = threading.Thread(target=group.process.wait, daemon=True)
        waiter.start()
        while waiter.is_alive() and not stdout.overflowed:
            if (remaining := deadline - time.monotonic()) <= 0:
                raise TimeLimitExceeded(f"{command[0]} was killed at the time limit")
            waiter.join(min(remaining, 0.1))
    finally:
        group.kill()
    printed = stdout.text()
    if stdout.overflowed:
        raise WorkerFailure(f"{command[0]} printed over {_MAX_STDOUT >> 20} MiB: {printed[-60:]!r}")
    return CompletedProcess(command, group.process.returncode, printed, stderr.text())
