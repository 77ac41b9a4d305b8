"""cvc5, through its Python binding. Nothing can interrupt that, so it runs in a worker process."""

from collections.abc import Iterator
from dataclasses import dataclass

from dtpbench import BackendError, Problem
from dtpbench.plugin import (
    Answer,
    Backend,
    Run,
    from_smtlib,
    require,
    standby_worker,
    to_smtlib,
)


@dataclass(frozen=True)
class Cvc5(Backend):
    """The cvc5 SMT solver."""

    def load(self) -> str:
        version = require("cvc5", "cvc5").__version__
        standby_worker("cvc5", __name__)
        return str(version)

    def solve(self, problem: Problem, run: Run) -> Answer:
        script = to_smtlib(problem, run.check)
        worker = standby_worker("cvc5", __name__)
        steps = worker.stream(_steps, script, timeout=iter(lambda: run.remaining, None))
        next(steps)
        run.translated()
        ((verdict, detail),) = steps
        if verdict == "sat":
            return Answer("sat", from_smtlib(problem, detail))
        return Answer("unsat") if verdict == "unsat" else Answer("unknown", reason=detail)


def _steps(script: str) -> Iterator[tuple[str, str]]:
    """Reports twice: when the script is read, and with the verdict and its model or reason."""
    import cvc5

    solver = cvc5.Solver(cvc5.TermManager())
    solver.setOption("produce-models", "true")
    solver.setOption("incremental", "false")
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, script, "problem")
    symbols = parser.getSymbolManager()
    while not (command := parser.nextCommand()).isNull():
        if complaint := command.invoke(solver, symbols):
            raise BackendError(f"cvc5 refused the problem: {complaint:.200}")
    yield "read", ""
    result = solver.checkSat()
    if result.isSat():
        yield "sat", solver.getModel([], symbols.getDeclaredTerms()).decode()
    elif result.isUnsat():
        yield "unsat", ""
    else:
        yield "unknown", f"cvc5 answered {result}"
