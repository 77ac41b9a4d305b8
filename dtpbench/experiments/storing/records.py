"""What is recorded about a run and about the backend that made it."""

import numbers
from typing import Literal, NamedTuple

from dtpbench.model.numbers import Number

Outcome = Literal[
    "solved", "unverified", "timeout", "memory", "gave up", "crash", "error", "invalid"
]
Plain = int | float | bool | str | None

# A study's own columns, in order. Parameters and counters go between the two groups.
LEADING_COLUMNS = ("instance", "backend", "status", "seconds", "outcome", "solved")
SIZE_COLUMNS = ("n", "m", "ratio")
TRAILING_COLUMNS = (
    "read_seconds",
    "translate_seconds",
    "solve_seconds",
    "verify_seconds",
    "cpu_seconds",
    "peak_mib",
    "verified",
    "expected",
    "fault",
    "cause",
    "timeout",
    "memory_mib",
    "version",
    "options",
    "horizon",
    "sha256",
    "machine",
)
RESERVED_COLUMNS = frozenset(LEADING_COLUMNS + TRAILING_COLUMNS)
# Only a study with minimising runs has these, after the leading columns.
OPTIMUM_COLUMNS = (
    "minimize",
    "objective",
    "bound",
    "best",
    "gap",
    "primal_integral",
    "improvements",
)
UNSAT = "unsat"
# Only a study with proofs has the column `proof`. This is its value where one was found valid.
CHECKED = "checked"


class Known(NamedTuple):
    """What encloses an optimum, as far as it is known from elsewhere; or both `UNSAT`."""

    lower: Number | str | None = None
    upper: Number | str | None = None


class Shape(NamedTuple):
    """What reading an instance shows: its points, its constraints and its stated answer."""

    n: int
    m: int
    expected: str | None


class Record(NamedTuple):
    """One run. `seconds` is translation and search; `counters` and `machine` are JSON.

    A minimising run has the status of an `Optimum`, and three more fields: see format-2.sql.
    """

    status: str
    outcome: Outcome
    cause: str | None
    seconds: float
    read_seconds: float | None = None
    translate_seconds: float | None = None
    verify_seconds: float | None = None
    cpu_seconds: float | None = None
    peak_mib: float | None = None
    counters: str = "{}"
    machine: str = "{}"
    objective: str | None = None
    bound: str | None = None
    improvements: str | None = None
    proof: str | None = None


class Identity(NamedTuple):
    """What decides a backend's behaviour. `options` is JSON, and `digest` covers its code."""

    version: str
    options: str
    digest: str


class Limits(NamedTuple):
    """Seconds and mebibytes; infinite where there is no limit."""

    timeout: float
    memory: float


def plain(value: object) -> Plain:
    """A parameter, an option or a counter as JSON can hold it."""
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, numbers.Integral):
        return int(value)
    if isinstance(value, numbers.Real):
        return float(value)
    return storable(str(getattr(value, "__name__", value)))


def storable(text: str) -> str:
    """Text without the stray bytes that a file's name can hold and UTF-8 cannot."""
    return text.encode(errors="backslashreplace").decode()
