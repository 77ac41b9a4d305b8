"""Runs another program so that neither it nor its children outlive the run."""

import os
import signal
import subprocess
import sys
import threading
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from typing import IO, NamedTuple

import psutil

from dtpbench import BackendError
from dtpbench.plugin import Run

MAX_OUTPUT_BYTES = 64 * 2**20
# Most runs end sooner than this, and are spared the cost of a guard.
_UNGUARDED_SECONDS = 0.05


class Ending(NamedTuple):
    code: int
    output: str
    errors: str


def run_program(command: Sequence[str], run: Run) -> Ending:
    """Wait for a program until it ends, the time is up or the user presses Ctrl-C."""
    with ExitStack() as cleanup:
        process = _start(command)
        cleanup.callback(process.wait)
        cleanup.callback(_kill_group, process)
        output, errors = _Reader(process, process.stdout), _Reader(process, process.stderr)

        def wait() -> int:
            output.join(_UNGUARDED_SECONDS)
            if output.is_alive():
                _guard(process, cleanup)
            return process.wait()

        code = run.in_thread(wait, lambda: _kill_family(process))
    for reader in (output, errors):
        # A child that left the group may hold the pipe open for ever.
        reader.join(0.4)
        if len(reader.data) > MAX_OUTPUT_BYTES:
            raise BackendError(f"{command[0]} printed over {MAX_OUTPUT_BYTES // 2**20} MiB")
    return Ending(code, output.data.decode(errors="replace"), errors.data.decode(errors="replace"))


def _start(command: Sequence[str]) -> subprocess.Popen[bytes]:
    try:
        return subprocess.Popen(
            command,
            bufsize=0,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            process_group=None if sys.platform == "win32" else 0,
        )
    except OSError as error:
        raise BackendError(f"cannot run {command[0]}: {error.strerror}") from None


class _Reader(threading.Thread):
    """Collects what a program prints on one pipe, and ends a program that floods it."""

    def __init__(self, process: subprocess.Popen[bytes], pipe: IO[bytes] | None) -> None:
        super().__init__(daemon=True)
        assert pipe is not None
        self.data = bytearray()
        self._process = process
        self._pipe = pipe
        self.start()

    def run(self) -> None:
        with self._pipe:
            while chunk := self._pipe.read(2**16):
                self.data += chunk
                if len(self.data) > MAX_OUTPUT_BYTES:
                    _kill_family(self._process)
                    return


def _guard(process: subprocess.Popen[bytes], cleanup: ExitStack) -> None:
    """Put a shell in the program's group that kills the group if this process is killed first."""
    if sys.platform == "win32":
        return
    with suppress(OSError):  # The group has just ended.
        command = ["/bin/sh", "-c", "read line; kill -s KILL 0"]
        guard = subprocess.Popen(command, stdin=subprocess.PIPE, process_group=process.pid)
        cleanup.enter_context(guard)


def _kill_family(process: subprocess.Popen[bytes]) -> None:
    """Kill the program and its descendants, even those that have left its group."""
    descendants = []
    with suppress(psutil.Error):
        descendants = psutil.Process(process.pid).children(recursive=True)
    _kill_group(process)
    for descendant in descendants:
        with suppress(psutil.Error):
            descendant.kill()


def _kill_group(process: subprocess.Popen[bytes]) -> None:
    if sys.platform == "win32":
        process.kill()
    else:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
