"""The three TSAT backends and their options."""

from dataclasses import dataclass
from importlib import import_module
from typing import ClassVar

from dtpbench import InputError, Problem
from dtpbench.plugin import MAX_MATRIX_POINTS, Answer, Backend, Run, lower, require, unknown_choice
from dtpbench_tsat.encoding import Encoding

_LOOPS = {"oracle": "dtpbench_tsat.oracle", "classic": "dtpbench_tsat.classic"}


@dataclass(frozen=True, kw_only=True)
class Tsat(Backend):
    """TSAT: a SAT solver picks the bounds, and a temporal oracle checks them as it goes.

    `loop=classic` checks full models only, and works with any `solver` that PySAT has.

    `checks` is `oracle_checks` plus `is_checks`. As in the meta-CSP solvers, a check is one test
    of one bound: an oracle check tests it against the bounds chosen so far, when it is asserted or,
    while unassigned, in each pass of forward checking; an IS check tests it as the last of a short
    cycle. `is_clauses` counts the cycles found negative. `nodes` counts the SAT solver's decisions
    or, in the classic loop, its models.
    """

    loop: str = "oracle"
    solver: str = "cadical195"
    is_size: ClassVar[int] = 0

    def __post_init__(self) -> None:
        if self.loop not in _LOOPS:
            raise InputError(unknown_choice("loop", self.loop, _LOOPS))

    def load(self) -> str:
        version = require("pysat", "python-sat").__version__
        from dtpbench_tsat.sat_solvers import check_solver

        check_solver(self.solver, with_oracle=self.loop == "oracle")
        loop = import_module(_LOOPS[self.loop])
        if self.loop == "classic":
            loop.WORKER.start()
        return f"PySAT {version}"

    def solve(self, problem: Problem, run: Run) -> Answer:
        run.stats.update(checks=0, nodes=0, oracle_checks=0, is_checks=0, is_clauses=0)
        if (points := len(problem.point_names)) > MAX_MATRIX_POINTS:
            reason = (
                f"{points:,} points are over the distance matrix's limit of {MAX_MATRIX_POINTS:,}"
            )
            return Answer("unknown", reason=reason)
        form = lower(problem, run.check)
        encoding = Encoding(form, run.check)
        # Some of PySAT's solvers cannot take an empty clause.
        if not all(encoding.clauses):
            return Answer("unsat")
        search = import_module(_LOOPS[self.loop]).search
        try:
            outcome = search(encoding, self.is_size, self.solver, run)
        finally:
            run.stats["checks"] = run.stats["oracle_checks"] + run.stats["is_checks"]
        if outcome.status == "sat":
            return Answer("sat", form.model(outcome.times, outcome.flags))
        return Answer("unsat")


class TsatIs2(Tsat):
    """TSAT, after adding a clause against each inconsistent pair of bounds."""

    is_size = 2


class TsatIs3(Tsat):
    """TSAT, after adding a clause against each inconsistent pair and triangle of bounds."""

    is_size = 3
