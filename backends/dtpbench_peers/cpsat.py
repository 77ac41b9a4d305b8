"""CP-SAT, from OR-Tools."""

from dataclasses import dataclass
from importlib import import_module

from dtpbench import BackendError, InputError, Problem
from dtpbench.plugin import Answer, Backend, Run, lower, require


@dataclass(frozen=True, kw_only=True)
class CpSat(Backend):
    """CP-SAT, given the problem's own disjunctions and no scheduling constraints.

    `threads` is its number of workers. Constants too large for its integers give `unknown`.
    """

    threads: int = 1

    def __post_init__(self) -> None:
        if self.threads < 1:
            raise InputError(f"cpsat:threads must be 1 or more, found {self.threads}")

    def load(self) -> str:
        require("ortools.sat.python.cp_model", "ortools")
        import_module("dtpbench_peers.cpsat_model")
        return str(import_module("ortools").__version__)

    def solve(self, problem: Problem, run: Run) -> Answer:
        from ortools.sat.python import cp_model

        from dtpbench_peers.cpsat_model import CpModel, fits

        form = lower(problem, run.check)
        if not fits(form):
            return Answer("unknown", reason="the constants are too large for CP-SAT's integers")
        built = CpModel(form, run.check)
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = self.threads
        # On job shops and networks of intervals, these cost more time than they save. Over wide
        # domains three stay on: without them, bounds creep round a barely negative cycle a unit
        # at a time.
        if form.largest < 2**16:
            solver.parameters.cp_model_presolve = False
            solver.parameters.linearization_level = 0
            solver.parameters.cp_model_probing_level = 0
        solver.parameters.symmetry_level = 0
        solver.parameters.catch_sigint_signal = False
        run.translated()
        status = run.in_thread(lambda: solver.solve(built.model), solver.stop_search)
        run.stats.update(conflicts=solver.num_conflicts, nodes=solver.num_branches)
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            times = [solver.value(time) for time in built.times]
            flags = [solver.boolean_value(flag) for flag in built.flags]
            return Answer("sat", form.model(times, flags))
        if status == cp_model.INFEASIBLE:
            return Answer("unsat")
        if status == cp_model.MODEL_INVALID:
            raise BackendError(f"CP-SAT refused the problem: {solver.solution_info()}")
        return Answer("unknown", reason="CP-SAT gave up")
