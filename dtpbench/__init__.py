"""Solve Disjunctive Temporal Problems, and compare and test their solvers."""

from importlib import import_module
from typing import TYPE_CHECKING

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

if TYPE_CHECKING:
    from dtpbench.experiments.figures import timeline
    from dtpbench.experiments.instances import Instance
    from dtpbench.experiments.runner import compare
    from dtpbench.experiments.study import Study
    from dtpbench.planning.explanation import Explanation, explain
    from dtpbench.planning.optimum import Optimum, minimize
    from dtpbench.planning.slack import windows
    from dtpbench.planning.solver import Solver

# Imported on first use, so that a plain solve starts quickly.
_LAZY = {
    "Explanation": "planning.explanation",
    "Instance": "experiments.instances",
    "Optimum": "planning.optimum",
    "Solver": "planning.solver",
    "Study": "experiments.study",
    "compare": "experiments.runner",
    "explain": "planning.explanation",
    "minimize": "planning.optimum",
    "timeline": "experiments.figures",
    "windows": "planning.slack",
}

__all__ = [
    "BackendError",
    "BackendUnavailable",
    "Condition",
    "DtpError",
    "Explanation",
    "InputError",
    "Instance",
    "Optimum",
    "ParseError",
    "Point",
    "Problem",
    "Result",
    "Solver",
    "Study",
    "WrongAnswer",
    "all_of",
    "any_of",
    "compare",
    "explain",
    "minimize",
    "read",
    "solve",
    "timeline",
    "verify",
    "windows",
    "write",
]


def __getattr__(name: str) -> object:
    if name not in _LAZY:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_LAZY[name]}"), name)


def __dir__() -> list[str]:
    return __all__
