"""The last verified model of a changing problem, and the check of the next one against it.

Like the verifier that it calls, this looks only at the problem as stated. A constraint that held
still holds if its flags are unchanged and its points all moved by one amount, so it is skipped.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence

from dtpbench.checking.sweep import task_faults
from dtpbench.checking.verifier import Valuation, bad_values, faults
from dtpbench.model.literals import Disjunction, Flag, literals_of
from dtpbench.model.problem import Problem, stated
from dtpbench.model.statement import Sizes
from dtpbench.model.values import Model

# A point, a flag, a helper's number, or `None` for time zero.
_Name = str | int | None


class Witness:
    """The last model satisfies the first `_holds` constraints and `_tasks_held` tasks.

    `_users` covers the first `_indexed` constraints.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._statement = stated(problem)
        self._tasks_held = 0
        self._last: tuple[Model, Valuation] | None = None
        self._holds = 0
        self._users: dict[_Name, set[int]] = defaultdict(set)
        self._indexed = 0

    def retract(self, sizes: Sizes) -> None:
        """Call it before the problem shrinks to these sizes."""
        constraints = sizes.constraints
        self._tasks_held = min(self._tasks_held, sizes.tasks)
        self._holds = min(self._holds, constraints)
        indexed, self._indexed = self._indexed, min(self._indexed, constraints)
        for position in range(constraints, indexed):
            for name in self._names(position):
                self._users[name].discard(position)

    def reuse(self, assumptions: Sequence[Disjunction]) -> Model | None:
        """The last model, if it also satisfies the new constraints and the assumptions."""
        if self._last is None:
            return None
        statement, (model, valuation) = self._statement, self._last
        if len(model) < len(statement.points) + len(statement.flags):
            defaults = dict.fromkeys(statement.points, 0) | dict.fromkeys(statement.flags, False)
            model = defaults | model
            valuation = Valuation(statement, model)
            self._last = model, valuation
        new = [constraint.disjuncts for constraint in statement.constraints[self._holds :]]
        if statement.definitions and (new or assumptions):
            valuation = Valuation(statement, model)
        if None in map(valuation.satisfied_disjunct, (*new, *assumptions)):
            return None
        if self._tasks_held < len(statement.tasks) and task_faults(statement, model):
            return None
        self._holds, self._tasks_held = len(statement.constraints), len(statement.tasks)
        return model.copy()

    def replace(self, model: Model, assumptions: Sequence[Disjunction]) -> list[str]:
        """Keep a new model if it is right; otherwise return what is wrong with it."""
        problem, statement = self._problem, self._statement
        constraints = statement.constraints
        if found := bad_values(problem, model):
            return found
        valuation = Valuation(statement, model)
        doubtful = [*self._disturbed(model), *range(self._holds, len(constraints))]
        if None in [valuation.satisfied_disjunct(constraints[at].disjuncts) for at in doubtful]:
            return faults(problem, model, doubtful)
        if found := task_faults(statement, model):
            return found
        for position, assumption in enumerate(assumptions):
            if valuation.satisfied_disjunct(assumption) is None:
                return [f"assumption {position} does not hold"]
        self._last = model.copy(), valuation
        self._holds, self._tasks_held = len(constraints), len(statement.tasks)
        return []

    def _disturbed(self, model: Model) -> set[int]:
        """The constraints that the last model satisfied and this one might not."""
        if self._last is None:
            return set()
        last, _ = self._last
        for position in range(self._indexed, self._holds):
            for name in self._names(position):
                self._users[name].add(position)
        self._indexed = max(self._indexed, self._holds)
        moves: dict[_Name, object] = {
            name: model[name] - last.get(name, 0) for name in self._statement.points
        }
        moves[None] = 0
        usual = Counter(moves.values()).most_common(1)[0][0]
        changed = [name for name, move in moves.items() if move != usual]
        changed += [name for name in self._statement.flags if model[name] != last.get(name)]
        changed += range(len(self._statement.definitions))
        return set().union(*[self._users[name] for name in changed])

    def _names(self, position: int) -> set[_Name]:
        names: set[_Name] = set()
        for literal in literals_of([self._statement.constraints[position].disjuncts]):
            names.update([literal.name] if isinstance(literal, Flag) else [literal.x, literal.y])
        return names
