"""A study's SQLite file: creating it, recognising it, and leaving it as one file."""

import os
import sqlite3
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from importlib.resources import files
from pathlib import Path

from dtpbench.errors import InputError
from dtpbench.support.files import PathLike

# Each makes a format from the one before it.
_SCRIPTS = ("schema.sql", "format-2.sql")
FORMAT = len(_SCRIPTS)
_APPLICATION_ID = int.from_bytes(b"DTPB")
_BUSY_SECONDS = 60


class Database:
    """Without a path, it is a temporary file. Any thread may use it."""

    def __init__(self, path: PathLike | None, *, writing: bool) -> None:
        self._path = "" if path is None else os.path.abspath(path)
        self._name = "the study" if path is None else os.fspath(path)
        self._writing = writing
        self._lock = threading.Lock()
        if path is not None:
            self._check_path()
        with self._explained():
            self._connection = sqlite3.connect(
                self._path, _BUSY_SECONDS, isolation_level=None, check_same_thread=False
            )
        try:
            with self.transaction():
                found = self._format()
                if writing:
                    _upgrade(self._connection, found)
            if found < FORMAT and not writing:
                self._read_a_copy()
        except BaseException:
            self._connection.close()
            raise
        if writing:
            # With a log, a commit is cheap and survives `kill -9`, and readers block no one.
            # Switching fails only while another process is switching too.
            with suppress(sqlite3.OperationalError):
                self._connection.execute("PRAGMA journal_mode = WAL")
                self._connection.execute("PRAGMA synchronous = NORMAL")

    @contextmanager
    def transaction(self, *, reading: bool = False) -> Iterator[sqlite3.Connection]:
        with self._lock, self._explained(), self._connection:
            self._connection.execute(
                "BEGIN IMMEDIATE" if self._writing and not reading else "BEGIN"
            )
            yield self._connection

    def close(self) -> None:
        with self._lock:
            # Fails while another process has the study open; the last one to close succeeds.
            with suppress(sqlite3.Error):
                self._connection.execute("PRAGMA busy_timeout = 0")
                self._connection.execute("PRAGMA journal_mode = DELETE")
            self._connection.close()

    def _check_path(self) -> None:
        path = Path(self._path)
        if path.exists() and not path.is_file():
            raise InputError(f"{self._name} is not a file; a study is one file")
        if self._writing:
            path.parent.mkdir(parents=True, exist_ok=True)
        elif not path.exists():
            raise InputError(f"cannot read {self._name}: No such file or directory")
        if path.exists() and path.stat().st_size:
            self._check_header(path)
        elif not self._writing:
            raise self._foreign()

    def _check_header(self, path: Path) -> None:
        """Look without touching: an ordinary connection folds a log or a journal into its file.

        A plain `open` would not do, since closing it drops this process's locks on the file.
        """
        address = f"{path.as_uri()}?mode=ro&immutable=1"
        with self._explained(), closing(sqlite3.connect(address, uri=True)) as connection:
            # Accepts a file that is shorter than its header says, as during a checkpoint.
            connection.execute("PRAGMA writable_schema = ON")
            if not self._is_study(connection):
                raise self._foreign()

    def _is_study(self, connection: sqlite3.Connection) -> bool:
        if connection.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION_ID:
            return False
        if (found := _version(connection)) > FORMAT:
            raise InputError(
                f"{self._name} is a study of format {found}, and this release reads up to "
                f"format {FORMAT}; upgrade dtpbench"
            )
        return True

    def _format(self) -> int:
        """0 for a new file."""
        if self._is_study(self._connection):
            return _version(self._connection)
        if not self._writing or (self._path and os.path.getsize(self._path)):
            raise self._foreign()
        return 0

    def _read_a_copy(self) -> None:
        """Reading must not change an older study, so a temporary copy is upgraded instead."""
        copy = sqlite3.connect("", isolation_level=None, check_same_thread=False)
        try:
            with self._explained():
                self._connection.backup(copy)
        finally:
            self.close()
            self._connection = copy
        with self.transaction():
            _upgrade(copy, _version(copy))

    def _foreign(self) -> InputError:
        advice = "; choose another name for the output" if self._writing else ""
        return InputError(f"{self._name} is not a dtpbench study{advice}")

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except sqlite3.DatabaseError as error:
            code = getattr(error, "sqlite_errorcode", 0) & 0xFF
            if code == sqlite3.SQLITE_NOTADB:
                raise self._foreign() from None
            message = f"cannot {'write' if self._writing else 'read'} {self._name}: {error}"
            if self._writing and code in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR):
                message += "; once there is room, the same command resumes"
            raise InputError(message) from error


def _version(connection: sqlite3.Connection) -> int:
    return int(connection.execute("PRAGMA user_version").fetchone()[0])


def _upgrade(connection: sqlite3.Connection, found: int) -> None:
    """Within the caller's transaction, so that it happens wholly or not at all."""
    for script in _SCRIPTS[found:]:
        # One statement at a time, because `executescript` would commit first.
        for statement in (files(__package__) / script).read_text().split(";\n"):
            connection.execute(statement)
    if found < FORMAT:
        connection.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
        connection.execute(f"PRAGMA user_version = {FORMAT}")
