"""A process and everything it starts, which cannot outlive their owner.

They share a process group with a guardian: a shell that waits on a pipe from the owner and kills
the group when it closes, as it does even after `kill -9`. Windows has no such groups, so there
only an owner that is still alive can clean up.
"""

import os
import shutil
import signal
import tempfile
import threading
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from subprocess import DEVNULL, PIPE, Popen
from typing import IO, cast

import psutil

_GUARDIAN = """trap '' HUP INT TERM; read _; [ -z "$1" ] || rm -rf -- "$1"; kill -s KILL 0"""
# Finding descendants reads the machine's whole process table, so it is not done at every poll.
_CENSUS_SECONDS = 0.25


class ProcessGroup:
    """With `scratch`, it has a temporary folder of its own: a killed process cannot tidy up."""

    def __init__(
        self,
        command: Sequence[str],
        *,
        stdin: int,
        env: Mapping[str, str] = os.environ,
        scratch: bool = False,
    ) -> None:
        self._scratch = tempfile.mkdtemp(prefix="dtpbench-") if scratch else ""
        self._guardian = None
        self._lock = threading.Lock()
        self._members: list[psutil.Process] = []
        self._next_census = 0.0
        if os.name == "posix":
            shell = ["/bin/sh", "-c", _GUARDIAN, "dtpbench-guardian", self._scratch]
            self._guardian = Popen(
                shell, stdin=PIPE, stdout=DEVNULL, stderr=DEVNULL, process_group=0
            )
        try:
            self.process = Popen(
                command,
                stdin=stdin,
                stdout=PIPE,
                stderr=PIPE,
                env={**env, "TMPDIR": self._scratch} if scratch else env,
                process_group=self._guardian.pid if self._guardian else None,
            )
        except BaseException:
            self._kill_group()
            raise
        self.stdout = cast(IO[bytes], self.process.stdout)
        self.stderr = cast(IO[bytes], self.process.stderr)

    def resident_bytes(self) -> int:
        """The memory that the process and its descendants hold now."""
        if time.monotonic() >= self._next_census:
            self._members = self._census()
            self._next_census = time.monotonic() + _CENSUS_SECONDS
        total = 0
        for member in self._members:
            with suppress(psutil.Error):
                total += member.memory_info().rss
        return total

    def kill(self) -> None:
        """End every member. Any thread may call this, any number of times."""
        with self._lock:
            # The census finds descendants that have left the group; the group finds orphans.
            for member in self._census():
                with suppress(psutil.Error, OSError):
                    if os.name == "posix" and os.getpgid(member.pid) == member.pid:
                        os.killpg(member.pid, signal.SIGKILL)
                    member.kill()
            self._kill_group()
            self.process.wait()

    def _census(self) -> list[psutil.Process]:
        if self.process.returncode is None:
            with suppress(psutil.Error):
                root = psutil.Process(self.process.pid)
                return [root, *root.children(recursive=True)]
        return []

    def _kill_group(self) -> None:
        guardian, self._guardian = self._guardian, None
        if guardian is not None:
            with guardian, suppress(ProcessLookupError, PermissionError):
                os.killpg(guardian.pid, signal.SIGKILL)
        if scratch := self._scratch:
            self._scratch = ""
            shutil.rmtree(scratch, ignore_errors=True)


class Capture:
    """Drains a pipe in the background and keeps its last `size` bytes."""

    def __init__(self, pipe: IO[bytes], size: int) -> None:
        self._kept = bytearray()
        self.overflowed = False
        self._thread = threading.Thread(target=self._drain, args=(pipe, size), daemon=True)
        self._thread.start()

    def _drain(self, pipe: IO[bytes], size: int) -> None:
        with pipe:
            while chunk := os.read(pipe.fileno(), 2**16):
                self._kept += chunk
                if len(self._kept) > size:
                    self.overflowed = True
                    del self._kept[:-size]

    def clear(self) -> None:
        self._kept.clear()

    def text(self) -> str:
        """What was kept. Call it once the writers are dead."""
        self._thread.join(1)
        return bytes(self._kept).decode(errors="replace")
