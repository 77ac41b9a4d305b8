"""A lowered problem as a CP-SAT model: an integer per point, and a Boolean per distinct disjunct.

CP-SAT needs finite domains. If there is a solution, the shortest distances from a source with an
edge of length 0 to every point are one too. A shortest path leaves each point once at most, so no
two of those times differ by more than the sum of each point's most negative edge.
"""

from collections import Counter
from collections.abc import Callable

from ortools.sat.python import cp_model

from dtpbench.plugin import FLAG, LoweredLiteral, NormalForm

Disjunct = tuple[LoweredLiteral, ...]


def fits(form: NormalForm) -> bool:
    """CP-SAT wants the sizes of all domains together to fit in 63 bits."""
    return (form.points + 2) * form.path_bound < 2**60


class CpModel:
    def __init__(self, form: NormalForm, check: Callable[[], None]) -> None:
        self.model = cp_model.CpModel()
        self._uses: Counter[Disjunct] = Counter()
        self._selectors: dict[Disjunct, cp_model.LiteralT] = {}
        for constraint in form.constraints:
            check()
            self._uses.update(map(tuple, constraint))
        span, origin = _span_and_origin(form, check)
        self.times = []
        for point in range(form.points):
            check()
            reach = 0 if point == origin else span
            self.times.append(self.model.new_int_var(-reach, reach, ""))
        self.flags = [self.model.new_bool_var("") for _ in range(form.flags)]
        for constraint in form.constraints:
            check()
            self._add([tuple(disjunct) for disjunct in constraint])

    def _add(self, disjuncts: list[Disjunct]) -> None:
        if len(disjuncts) == 1:
            self._require(disjuncts[0], [])
        elif len(disjuncts) == 2 and all(map(self._is_private, disjuncts)):
            first = self.model.new_bool_var("")
            self._require(disjuncts[0], [first])
            self._require(disjuncts[1], [~first])
        else:
            self.model.add_bool_or([self._selector(disjunct) for disjunct in disjuncts])

    def _is_private(self, disjunct: Disjunct) -> bool:
        return self._uses[disjunct] == 1 and not _is_flag(disjunct)

    def _selector(self, disjunct: Disjunct) -> cp_model.LiteralT:
        """A Boolean that implies the disjunct."""
        if _is_flag(disjunct):
            return self._flag(disjunct[0])
        if disjunct not in self._selectors:
            self._selectors[disjunct] = self.model.new_bool_var("")
            self._require(disjunct, [self._selectors[disjunct]])
        return self._selectors[disjunct]

    def _flag(self, literal: LoweredLiteral) -> cp_model.LiteralT:
        _, flag, value = literal
        return self.flags[flag] if value else ~self.flags[flag]

    def _require(self, disjunct: Disjunct, when: list[cp_model.LiteralT]) -> None:
        for literal in disjunct:
            x, y, r = literal
            if x == FLAG:
                constraint = self.model.add_bool_and([self._flag(literal)])
            else:
                constraint = self.model.add(self.times[x] - self.times[y] <= r)
            if when:
                constraint.only_enforce_if(when)


def _is_flag(disjunct: Disjunct) -> bool:
    return len(disjunct) == 1 and disjunct[0][0] == FLAG


def _span_and_origin(form: NormalForm, check: Callable[[], None]) -> tuple[int, int]:
    """How far apart two times need ever be, and the point to hold at 0.

    Any point will do, since a solution can be shifted. CP-SAT reasons on each variable's bounds,
    so it does best with the point that the most others are tied to, such as a schedule's start.
    """
    most_negative = [0] * form.points
    ties: Counter[int] = Counter()
    for constraint in form.constraints:
        check()
        for disjunct in constraint:
            for x, y, r in disjunct:
                if x != FLAG:
                    most_negative[y] = min(most_negative[y], r)
                    if len(constraint) == 1:
                        ties.update((x, y))
    return -sum(most_negative), 0 if ties[0] else max(ties, key=ties.__getitem__, default=1)
