"""Hands Z3 the constants as they were stated, so that it can catch a fault in the lowering."""

from dataclasses import dataclass

from dtpbench import InputError, Problem
from dtpbench.plugin import (
    Answer,
    Backend,
    Optimizer,
    Run,
    Standby,
    Status,
    from_smtlib,
    require,
    to_smtlib,
    unknown_choice,
)
from dtpbench_z3.engines import ENGINES, Settings, best_form
from dtpbench_z3.optimizer import Z3Optimizer
from dtpbench_z3.replies import count_effort, milliseconds_left, value_texts

# Z3 heeds no interrupt while it parses or builds its tables, which can take minutes.
_WORKER = Standby("z3", __name__)


@dataclass(frozen=True, kw_only=True)
class Z3(Backend):
    """The Z3 SMT solver, set up for difference logic.

    `arithmetic` is `bellman-ford`, `floyd-warshall`, `default` for Z3 as it comes, or `auto` to
    choose one of those from the problem's shape. `nodes` counts Z3's decisions.
    """

    arithmetic: str = "auto"

    def __post_init__(self) -> None:
        if self.arithmetic not in (choices := ("auto", *ENGINES)):
            raise InputError(unknown_choice("z3 arithmetic", self.arithmetic, choices))

    def load(self) -> str:
        version = require("z3", "z3-solver").get_version_string()
        _WORKER.start()
        return str(version)

    def solve(self, problem: Problem, run: Run) -> Answer:
        engine = self.arithmetic
        if engine == "auto":
            problem, engine = best_form(problem, run.check)
        logic = "QF_IDL" if problem.domain == "integer" else "QF_RDL"
        # Z3 parses text many times faster than Python can build its terms.
        script = to_smtlib(problem, run.check)
        status, detail = _WORKER.call(_decide, run, script, logic, ENGINES[engine])
        if status == "sat":
            return Answer("sat", from_smtlib(problem, detail))
        return Answer(status, reason=detail or None)

    def new_optimizer(self) -> Optimizer:
        return Z3Optimizer(_WORKER)


def _decide(run: Run, script: str, logic: str, settings: Settings) -> tuple[Status, str]:
    """The verdict, with the text of the model or the reason for an `unknown`."""
    import z3

    # A context of its own keeps a run independent of earlier ones.
    context = z3.Context()
    solver = z3.SimpleSolver(context) if settings else z3.SolverFor(logic, context)
    solver.set(**settings)
    solver.from_string(script)
    run.translated()
    solver.set(timeout=milliseconds_left(run))
    verdict = solver.check()
    count_effort(solver, run)
    if verdict == z3.sat:
        entries = (f"({name} {text})" for name, text in value_texts(solver.model()).items())
        return "sat", f"({' '.join(entries)})"
    if verdict == z3.unsat:
        return "unsat", ""
    run.check()
    return "unknown", solver.reason_unknown()
