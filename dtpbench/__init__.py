"""Solve Disjunctive Temporal Problems, and compare and test their solvers."""

from dtpbench.errors import (
    BackendError,
    BackendUnavailable,
    DtpError,
    InputError,
    ParseError,
    WrongAnswer,
)
from dtpbench.formats import read, write
from dtpbench.model.expressions import Condition, Point, all_of, any_of
from dtpbench.model.problem import Problem
from dtpbench.result import Result
from dtpbench.solving import solve
from dtpbench.verifier import verify

__all__ = [
    "BackendError",
    "BackendUnavailable",
    "Condition",
    "DtpError",
    "InputError",
    "ParseError",
    "Point",
    "Problem",
    "Result",
    "WrongAnswer",
    "all_of",
    "any_of",
    "read",
    "solve",
    "verify",
    "write",
]
