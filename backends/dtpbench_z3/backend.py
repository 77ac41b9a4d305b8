"""Hands Z3 the problem as it was stated, so that it can catch a fault in the lowering."""

from dataclasses import dataclass

from dtpbench import Problem
from dtpbench.plugin import Answer, Backend, Run, from_smtlib, require, to_smtlib


@dataclass(frozen=True)
class Z3(Backend):
    """The Z3 SMT solver."""

    def load(self) -> str:
        return str(require("z3", "z3-solver").get_version_string())

    def solve(self, problem: Problem, run: Run) -> Answer:
        import z3

        context = z3.Context()
        solver = z3.SolverFor("QF_IDL" if problem.domain == "integer" else "QF_RDL", ctx=context)
        solver.set("ctrl_c", False)
        solver.from_string(to_smtlib(problem, run.check))
        run.translated()
        status = run.in_thread(solver.check, solver.interrupt)
        if status == z3.sat:
            return Answer("sat", from_smtlib(problem, solver.model().sexpr()))
        if status == z3.unsat:
            return Answer("unsat")
        return Answer("unknown", reason=solver.reason_unknown())
