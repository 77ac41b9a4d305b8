"""The last verified model of a changing problem, and the check of the next one against it.

Like the verifier that it calls, this looks only at the problem as stated. A constraint that held
still holds if its flags are unchanged and its points all moved by one amount, so it is skipped.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence

from dtpbench.checking.verifier import Valuation, bad_values, faults
from dtpbench.model.literals import Disjunction, Flag, literals_of
from dtpbench.model.problem import Problem, stated
from dtpbench.model.values import Model

# A point, a flag, a helper's number, or `None` for time zero.
_Name = str | int | None


class Witness:
    """The last model satisfies the first `_holds` constraints. `_users` covers `_indexed`."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._last: tuple[Model, Valuation] | None = None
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
        if self._last is None:
            return None
        problem, (model, valuation) = self._problem, self._last
        if len(model) < len(stated(problem).points) + len(stated(problem).flags):
            defaults = dict.fromkeys(stated(problem).points, 0) | dict.fromkeys(
                stated(problem).flags, False
            )
            model = defaults | model
            valuation = Valuation(problem, model)
            self._last = model, valuation
        new = [constraint.disjuncts for constraint in problem.constraints[self._holds :]]
        if problem.definitions and (new or assumptions):
            valuation = Valuation(problem, model)
        if None in map(valuation.satisfied_disjunct, (*new, *assumptions)):
            return None
        self._holds = len(problem.constraints)
        return model.copy()

    def replace(self, model: Model, assumptions: Sequence[Disjunction]) -> list[str]:
        """Keep a new model if it is right; otherwise return what is wrong with it."""
        problem, constraints = self._problem, self._problem.constraints
        if found := bad_values(problem, model):
            return found
        valuation = Valuation(problem, model)
        doubtful = [*self._disturbed(model), *range(self._holds, len(constraints))]
        if None in [valuation.satisfied_disjunct(constraints[at].disjuncts) for at in doubtful]:
            return faults(problem, model, doubtful)
        for position, assumption in enumerate(assumptions):
            if valuation.satisfied_disjunct(assumption) is None:
                return [f"assumption {position} does not hold"]
        self._last = model.copy(), valuation
        self._holds = len(constraints)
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
            name: model[name] - last.get(name, 0) for name in stated(self._problem).points
        }
        moves[None] = 0
        usual = Counter(moves.values()).most_common(1)[0][0]
        changed = [name for name, move in moves.items() if move != usual]
        changed += [name for name in stated(self._problem).flags if model[name] != last.get(name)]
        changed += range(len(self._problem.definitions))
        return set().union(*[self._users[name] for name in changed])

    def _names(self, position: int) -> set[_Name]:
        names: set[_Name] = set()
        for literal in literals_of([self._problem.constraints[position].disjuncts]):
            names.update([literal.name] if isinstance(literal, Flag) else [literal.x, literal.y])
        return names
