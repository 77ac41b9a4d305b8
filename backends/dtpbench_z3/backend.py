"""Hands Z3 the constants as they were stated, so that it can catch a fault in the lowering."""

from dataclasses import dataclass
from typing import Any

from dtpbench import InputError, Problem
from dtpbench.plugin import (
    Answer,
    Backend,
    Run,
    Standby,
    Status,
    from_smtlib,
    require,
    to_smtlib,
    unknown_choice,
)
from dtpbench_z3.engines import ENGINES, Settings, best_form

# Z3 heeds no interrupt while it parses or builds its tables, which can take minutes.
_WORKER = Standby("z3", __name__)
_COUNTERS = {"conflicts": "conflicts", "nodes": "decisions"}
_NO_TIMEOUT = 2**32 - 1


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


def _decide(run: Run, script: str, logic: str, settings: Settings) -> tuple[Status, str]:
    """The verdict, with the text of the model or the reason for an `unknown`."""
    import z3

    # A context of its own keeps a run independent of earlier ones.
    context = z3.Context()
    solver = z3.SimpleSolver(context) if settings else z3.SolverFor(logic, context)
    solver.set(**settings)
    solver.from_string(script)
    run.translated()
    solver.set(timeout=int(min(1000 * run.remaining + 1, _NO_TIMEOUT)))
    verdict = solver.check()
    counted = dict(iter(solver.statistics()))
    run.stats.update({ours: counted.get(theirs, 0) for ours, theirs in _COUNTERS.items()})
    if verdict == z3.sat:
        return "sat", _values_text(solver.model())
    if verdict == z3.unsat:
        return "unsat", ""
    run.check()
    return "unknown", solver.reason_unknown()


def _values_text(model: Any) -> str:
    """The model as `get-value` would print it.

    Z3's own printer expands every `define-fun` too, and its Python objects are slow to make.
    """
    import z3

    context, entries = model.ctx.ref(), []
    for index in range(z3.Z3_model_get_num_consts(context, model.model)):
        symbol = z3.Z3_model_get_const_decl(context, model.model, index)
        name = z3.Z3_get_symbol_string(context, z3.Z3_get_decl_name(context, symbol))
        if not name.startswith(("p", "f")):
            continue
        value = z3.Z3_model_get_const_interp(context, model.model, symbol)
        text = z3.Z3_get_numeral_string if name.startswith("p") else z3.Z3_ast_to_string
        entries.append(f"({name} {text(context, value)})")
    return f"({' '.join(entries)})"
