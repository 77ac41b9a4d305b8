"""An engine for backends that have none: it keeps the constraints and solves them anew."""

from collections.abc import Iterable, Iterator, Sequence

from dtpbench.model.literals import Bound, Constraint, Flag, Literal
from dtpbench.model.problem import Problem, stated
from dtpbench.solving.backend import Backend, Engine, Outcome, Run
from dtpbench.solving.lowered import FLAG, LoweredConstraint, LoweredLiteral
from dtpbench.solving.normal_form import NormalForm
from dtpbench.solving.single import solve_loaded


class NoAnswer(Exception):
    """A search ended undecided. The argument says why."""


class Afresh(Engine):
    """Learns nothing, so the core of an `unsat` is every assumption."""

    def __init__(self, backend: Backend, label: str) -> None:
        self._backend = backend
        self._label = label
        self._constraints: list[LoweredConstraint] = []
        self._points = 1
        self._flags = 0

    def add(self, form: NormalForm) -> None:
        self._constraints += form.constraints
        self._points, self._flags = form.points, form.flags

    def solve(self, run: Run, assumptions: Sequence[LoweredLiteral] = ()) -> Outcome:
        constraints = self._constraints + [[[literal]] for literal in assumptions]
        # Most flags are switches that are already set, and would only slow a backend down.
        settled = {
            flag: value
            for constraint in constraints
            if len(constraint) == 1
            for kind, flag, value in constraint[0]
            if kind == FLAG
        }
        problem = self._problem(_simplified(constraints, settled), run)
        result = solve_loaded(problem, self._backend, self._label, run.remaining)
        run.stats.update(result.stats)
        if result.status == "unsat":
            return Outcome("unsat", core=range(len(assumptions)))
        if result.status == "unknown":
            raise NoAnswer(result.reason or "the backend gave up")
        if (model := result.model) is None:
            raise NoAnswer("the backend gave no model")
        times = [int(model[f"p{point}"]) for point in range(1, self._points)]
        flags = [bool(settled.get(flag, model.get(f"f{flag}"))) for flag in range(self._flags)]
        return Outcome("sat", [0, *times], flags)

    def _problem(self, constraints: Iterable[LoweredConstraint], run: Run) -> Problem:
        problem = Problem("integer")
        names = [None, *[problem.point(f"p{point}").name for point in range(1, self._points)]]

        def raised(x: int, y: int, r: int) -> Literal:
            if x != FLAG:
                return Bound(names[x], names[y], r)
            problem.flag(f"f{y}")
            return Flag(f"f{y}", bool(r))

        for constraint in constraints:
            run.check()
            disjuncts = [tuple([raised(*each) for each in disjunct]) for disjunct in constraint]
            stated(problem).append(Constraint(tuple(disjuncts)))
        return problem


def _simplified(
    constraints: list[LoweredConstraint], settled: dict[int, int]
) -> Iterator[LoweredConstraint]:
    true = {(FLAG, flag, value) for flag, value in settled.items()}
    false = {(FLAG, flag, 1 - value) for flag, value in settled.items()}
    for constraint in constraints:
        disjuncts = [
            [literal for literal in disjunct if literal not in true]
            for disjunct in constraint
            if false.isdisjoint(disjunct)
        ]
        if all(disjuncts):
            yield disjuncts
