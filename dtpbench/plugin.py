"""Everything a backend may use. docs/writing-a-backend.md shows how."""

from typing import TYPE_CHECKING

from dtpbench.backend import Answer, Backend, Engine, Outcome, OutOfTime, Run, Status, require
from dtpbench.errors import unknown_choice
from dtpbench.formats.smtlib.values import from_smtlib, smtlib_symbols
from dtpbench.formats.smtlib.writer import to_smtlib
from dtpbench.limits import MAX_MATRIX_POINTS
from dtpbench.model.literals import Bound, Constraint, Flag
from dtpbench.normal_form import FLAG, LoweredConstraint, LoweredLiteral, NormalForm, lower

if TYPE_CHECKING:
    from dtpbench.supervision import Standby, Worker, WorkerFailure, run_program

__all__ = [
    "FLAG",
    "MAX_MATRIX_POINTS",
    "Answer",
    "Backend",
    "Bound",
    "Constraint",
    "Engine",
    "Flag",
    "LoweredConstraint",
    "LoweredLiteral",
    "NormalForm",
    "OutOfTime",
    "Outcome",
    "Run",
    "Standby",
    "Status",
    "Worker",
    "WorkerFailure",
    "from_smtlib",
    "lower",
    "require",
    "run_program",
    "smtlib_symbols",
    "to_smtlib",
    "unknown_choice",
]


def __getattr__(name: str) -> object:
    """Supervision is imported on first use: most backends do without it."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from dtpbench import supervision

    return getattr(supervision, name)
