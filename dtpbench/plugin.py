"""Everything a backend may use. docs/writing-a-backend.md shows how."""

from dtpbench.backend import Answer, Backend, Engine, Outcome, OutOfTime, Run, Status, require
from dtpbench.errors import unknown_choice
from dtpbench.formats.smtlib.writer import to_smtlib
from dtpbench.limits import MAX_MATRIX_POINTS
from dtpbench.model.literals import Bound, Constraint, Flag
from dtpbench.normal_form import FLAG, LoweredConstraint, LoweredLiteral, NormalForm, lower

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
    "Status",
    "lower",
    "require",
    "to_smtlib",
    "unknown_choice",
]
