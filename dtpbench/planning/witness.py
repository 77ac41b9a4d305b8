"""The last verified model of a changing problem, and the check of the next one against it.

Like the verifier that it calls, this looks only at the problem as stated. A constraint that held
still holds if its flags are unchanged and its points all moved by one amount, so it is skipped.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence

from dtpbench.model.literals import Disjunction, Flag, literals_of
from dtpbench.model.problem import Problem
from dtpbench.verifier import Model, Valuation, faults

# A point, a flag, a helper's number, or `None` for time zero.
_Name = str | int | None


class Witness:
    """`_model` satisfies the first `_holds` constraints; `_users` covers at least those."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._model: Model | None = None
        self._holds = 0
        self._users: dict[_Name, set[int]] = defaultdict(set)
        self._indexed = 0

    def retract(self, constraints: int) -> None:
        """Keep only so many constraints. Call it before the problem shrinks."""
        self._holds = min(self._holds, constraints)
        indexed, self._indexed = self._indexed, min(self._indexed, constraints)
        for position in range(constraints, indexed):
            for name in self._names(position):
                self._users[name].discard(position)

    def reuse(self, assumptions: Sequence[Disjunction]) -> Model | None:
        """The last model, if it also satisfies the new constraints and the assumptions."""
        if (model := self._model) is None:
            return None
        problem = self._problem
        if len(model) < len(problem._points) + len(problem._flags):
            defaults = dict.fromkeys(problem._points, 0) | dict.fromkeys(problem._flags, False)
            model = self._model = defaults | model
        new = [constraint.disjuncts for constraint in problem.constraints[self._holds :]]
        if new or assumptions:
            satisfied = Valuation(problem, model).satisfied_disjunct
            if any(satisfied(each) is None for each in (*new, *assumptions)):
                return None
        self._holds = len(problem.constraints)
        return model.copy()

    def replace(self, model: Model, assumptions: Sequence[Disjunction]) -> list[str]:
        """Keep a new model if it is right; otherwise return what is wrong with it."""
        problem = self._problem
        total = len(problem.constraints)
        if found := faults(problem, model, [*self._disturbed(model), *range(self._holds, total)]):
            return found
        if assumptions:
            satisfied = Valuation(problem, model).satisfied_disjunct
            for position, assumption in enumerate(assumptions):
                if satisfied(assumption) is None:
                    return [f"assumption {position} does not hold"]
        self._holds = 0
        self._model = model.copy()
        self._holds = total
        return []

    def _disturbed(self, model: Model) -> set[int]:
        """The constraints that the last model satisfied and this one might not."""
        if (last := self._model) is None:
            return set()
        for position in range(self._indexed, self._holds):
            for name in self._names(position):
                self._users[name].add(position)
        self._indexed = max(self._indexed, self._holds)
        moves: dict[_Name, object] = {
            name: model[name] - last.get(name, 0) for name in self._problem._points
        }
        moves[None] = 0
        usual = Counter(moves.values()).most_common(1)[0][0]
        changed = [name for name, move in moves.items() if move != usual]
        changed += [name for name in self._problem._flags if model[name] != last.get(name)]
        changed += range(len(self._problem.definitions))
        return set().union(*[self._users[name] for name in changed])

    def _names(self, position: int) -> set[_Name]:
        names: set[_Name] = set()
        for literal in literals_of([self._problem.constraints[position].disjuncts]):
            names.update([literal.name] if isinstance(literal, Flag) else [literal.x, literal.y])
        return names
