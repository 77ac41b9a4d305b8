"""The SAT encoding: a variable for each distinct bound, and a clause for each constraint."""

from collections.abc import Callable, Collection
from itertools import count

from dtpbench.plugin import FLAG, LoweredLiteral, NormalForm

Clause = list[int]


class Encoding:
    """`bounds` holds the SAT literal of each bound that the problem mentions.

    Two bounds that are each other's negation share a variable. Flag `f` is variable `f + 1`.
    """

    def __init__(self, form: NormalForm, check: Callable[[], None]) -> None:
        self.points = form.points
        self.path_bound = form.path_bound
        self.clauses: list[Clause] = []
        self.bounds: dict[LoweredLiteral, int] = {}
        self._flags = form.flags
        self._fresh = count(form.flags + 1)
        for constraint in form.constraints:
            check()
            disjuncts = [self._literals(each) for each in constraint if not _is_absurd(each)]
            if len(disjuncts) == 1:
                self.clauses += [[literal] for literal in disjuncts[0]]
            elif all(disjuncts):
                self.clauses.append([self._conjunction(each) for each in disjuncts])
        self.variables = next(self._fresh) - 1

    def flag_values(self, model: Collection[int]) -> list[bool]:
        true = set(model)
        return [flag + 1 in true for flag in range(self._flags)]

    def _literals(self, disjunct: list[LoweredLiteral]) -> list[int]:
        """The SAT literals of a disjunct, less its bounds `x - x <= r`, which hold."""
        literals = []
        for literal in disjunct:
            x, y, r = literal
            if x == FLAG:
                literals.append(y + 1 if r else -(y + 1))
            elif x != y:
                if literal not in self.bounds:
                    self.bounds[literal] = -self.bounds.get((y, x, -r - 1), 0) or next(self._fresh)
                literals.append(self.bounds[literal])
        return literals

    def _conjunction(self, literals: list[int]) -> int:
        if len(literals) == 1:
            return literals[0]
        selector = next(self._fresh)
        self.clauses += [[-selector, literal] for literal in literals]
        return selector


def _is_absurd(disjunct: list[LoweredLiteral]) -> bool:
    return any(x == y and r < 0 for x, y, r in disjunct)
