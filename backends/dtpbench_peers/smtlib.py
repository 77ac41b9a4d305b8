"""Any program that takes an SMT-LIB file as its last argument."""

import hashlib
import os
import shlex
import shutil
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from dtpbench import BackendUnavailable, InputError, Problem
from dtpbench.plugin import Answer, Backend, Run, run_program, smtlib_symbols, to_smtlib
from dtpbench_peers.reply import answer_from


@dataclass(frozen=True)
class Smtlib(Backend):
    """Any SMT-LIB solver, as in `smtlib:command=./my-solver --fast`.

    `command` is split into words as a shell would, but no shell runs it. The program must print
    `sat`, `unsat` or `unknown` first. Values that it prints after `sat` are verified.
    """

    command: str = ""

    def load(self) -> str:
        """The version is a hash of the program and of each file among its arguments."""
        return fingerprint(self._words())

    def solve(self, problem: Problem, run: Run) -> Answer:
        return solve_with(self._words(), problem, run)

    def _words(self) -> list[str]:
        try:
            words = [self.command] if os.path.isfile(self.command) else shlex.split(self.command)
        except ValueError as error:
            raise InputError(f"cannot split the command {self.command!r}: {error}") from None
        if not words:
            raise BackendUnavailable("smtlib needs a program to run: smtlib:command=./my-solver")
        program, *arguments = map(os.path.expanduser, words)
        if found := shutil.which(program):
            return [found, *arguments]
        if os.path.isfile(program):
            hint = f"make it executable, and write it as {os.path.join('.', program)}"
            raise BackendUnavailable(f"cannot run {program}: {hint}")
        raise BackendUnavailable(f"cannot find the program {program}")


def solve_with(command: Sequence[str], problem: Problem, run: Run) -> Answer:
    script = f"(set-option :produce-models true)\n{to_smtlib(problem, run.check)}(check-sat)\n"
    if symbols := smtlib_symbols(problem):
        script += f"(get-value ({' '.join(symbols)}))\n"
    descriptor, path = tempfile.mkstemp(prefix="dtpbench-", suffix=".smt2")
    try:
        with open(descriptor, "w", encoding="ascii") as file:
            file.write(script)
        run.translated()
        try:
            process = run_program([*command, path], timeout=run.remaining)
        except OSError as error:
            raise BackendUnavailable(f"cannot run {command[0]}: {error.strerror}") from None
    finally:
        Path(path).unlink(missing_ok=True)
    return answer_from(process, problem)


def fingerprint(command: Sequence[str]) -> str:
    """Changes when the content of a file in the command does."""
    digest = hashlib.sha256()
    for path in filter(os.path.isfile, command):
        status = os.stat(path)
        digest.update(_file_digest(os.path.abspath(path), status.st_size, status.st_ctime_ns))
    return f"sha256:{digest.hexdigest()[:16]}"


@lru_cache(maxsize=64)
def _file_digest(path: str, size: int, changed: int) -> bytes:
    """`size` and `changed` are here so that the cache misses on a changed file."""
    try:
        with open(path, "rb") as file:
            return hashlib.file_digest(file, "sha256").digest()
    except PermissionError:  # A program may be executable and not readable.
        return f"{size} {changed}".encode()
