"""cvc5, through its Python binding. Nothing can interrupt that, so it runs in a worker process."""

from dataclasses import dataclass

from dtpbench import BackendError, Problem
from dtpbench.plugin import Answer, Backend, Run, Standby, Status, from_smtlib, require, to_smtlib

_WORKER = Standby("cvc5", __name__)
_LONGEST_LIMIT = 2**32


@dataclass(frozen=True)
class Cvc5(Backend):
    """The cvc5 SMT solver."""

    def load(self) -> str:
        version = require("cvc5", "cvc5").__version__
        _WORKER.start()
        return str(version)

    def solve(self, problem: Problem, run: Run) -> Answer:
        status, detail = _WORKER.call(_decide, run, to_smtlib(problem, run.check))
        if status == "sat":
            return Answer("sat", from_smtlib(problem, detail))
        return Answer(status, reason=detail or None)


def _decide(run: Run, script: str) -> tuple[Status, str]:
    """The verdict, with the text of the model or the reason for an `unknown`."""
    import cvc5

    solver = cvc5.Solver(cvc5.TermManager())
    solver.setOption("produce-models", "true")
    solver.setOption("incremental", "false")
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, script, "problem")
    symbols = parser.getSymbolManager()
    while not (command := parser.nextCommand()).isNull():
        run.check()
        if complaint := command.invoke(solver, symbols):
            raise BackendError(f"cvc5 refused the problem: {complaint:.200}")
    run.translated()
    if (milliseconds := 1000 * run.remaining + 1) < _LONGEST_LIMIT:
        solver.setOption("tlimit-per", str(int(milliseconds)))
    result = solver.checkSat()
    if result.isSat():
        return "sat", solver.getModel([], symbols.getDeclaredTerms()).decode()
    if result.isUnsat():
        return "unsat", ""
    run.check()
    return "unknown", f"cvc5 answered {result}"
