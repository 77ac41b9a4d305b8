"""Reads clauses as "elsewhere, or apart in time", and works out when two are not elsewhere."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, cached_property
from itertools import chain
from math import inf
from typing import NamedTuple

from dtpbench.plugin import FLAG, LoweredConstraint, LoweredLiteral, NormalForm
from dtpbench_native.cdcl.pools.cubes import (
    Cube,
    Variable,
    literals_of,
    narrowed,
    negation,
    variable_of,
)

MOST_MACHINES = 256
_MOST_NESTING = 4


class Apart(NamedTuple):
    """Unless a disjunct of `otherwise` holds, one point follows the other by that one's gap."""

    row: int
    points: tuple[int, int]
    gaps: tuple[int, int]
    otherwise: LoweredConstraint


def aparts_in(constraints: Sequence[LoweredConstraint]) -> Iterator[Apart]:
    """Every problem that needs a search pays for this, so it gives up on a clause early."""
    for row, constraint in enumerate(constraints):
        if len(constraint) > 2:
            first = {d[0][:2]: d for d in constraint if len(d) == 1 and d[0][2] < 0}
            for a, b in first if len(first) > 1 else ():
                if 0 < a < b and (b, a) in first:
                    both = first[a, b], first[b, a]
                    others = [each for each in constraint if each not in both]
                    yield Apart(row, (a, b), (-both[0][0][2], -both[1][0][2]), others)


class Clauses:
    """A lowered problem, but for the rows that are `set_aside`.

    A conjunction is taken as a row for each of its variables. Those rows come last.
    """

    def __init__(self, form: NormalForm, set_aside: set[int]) -> None:
        self.rows, self._set_aside = list(form.constraints), set_aside
        self.stated = form.constraints
        self._origins: dict[int, int] = {}
        for row, constraint in enumerate(form.constraints):
            if len(constraint) == 1 and len(variables := self.variables(row)) > 1:
                set_aside.add(row)
                for variable in sorted(variables):
                    self._origins[len(self.rows)] = row
                    self.rows.append([[e for e in constraint[0] if variable_of(e) == variable]])
        self._named = form.named_flags
        self.values = cache(self._values)

    def origin(self, row: int) -> int:
        return self._origins.get(row, row)

    def is_helper(self, variable: Variable) -> bool:
        return variable[0] == FLAG and variable[1] not in self._named

    def variables(self, row: int) -> set[Variable]:
        return set(map(variable_of, chain(*self.rows[row])))

    @cached_property
    def rows_with(self) -> dict[Variable, list[int]]:
        found = defaultdict(list)
        for row in range(len(self.rows)):
            for variable in () if row in self._set_aside else self.variables(row):
                found[variable].append(row)
        return found

    @cached_property
    def neighbours(self) -> dict[int, set[int]]:
        found = defaultdict(set)
        for x, y in list(self.rows_with):
            if x != FLAG and x != y:
                found[x].add(y)
                found[y].add(x)
        return found

    def _values(self, point: int, origin: int) -> tuple[list[int], list[int]]:
        """The values of `point - origin` if they are few, and the rows that say so."""
        variable = max(point, origin), min(point, origin)
        cubes: list[Cube] = [{variable: (-inf, inf)}]
        rows = [row for row in self.rows_with.get(variable, ()) if len(self.variables(row)) == 1]
        for row in rows:
            if len(cubes) <= MOST_MACHINES:
                cubes = [c for cube in cubes for d in self.rows[row] if (c := narrowed(cube, d))]
        spans = {cube[variable] for cube in cubes}
        if any(a == -inf or b == inf or b - a >= MOST_MACHINES for a, b in spans):
            return [], []
        sign = 1 if point > origin else -1
        return sorted({sign * value for a, b in spans for value in range(a, b + 1)}), rows

    def ways_together(self, apart: Apart, used: set[int]) -> Sequence[Cube | tuple[int, int]]:
        """When its tasks must be apart: in a cube, or if two points are equal."""
        match apart.otherwise:
            case [[(x, y, r)], [(u, v, s)]] if (x, y) == (v, u) and x != FLAG:
                # It is also read the other way round, with the times for the numbers.
                return [(x, y)] if (r, s) == (-1, -1) else []
        return [
            next(iter(cube)) if _is_equality(cube) else cube
            for cube in self.failures(apart.otherwise, used)
        ]

    def failures(self, disjuncts: LoweredConstraint, used: set[int], depth: int = 0) -> list[Cube]:
        """Cubes without helpers, in each of which every disjunct fails. `used` gains their rows."""
        cubes: list[Cube] = [{}]
        for disjunct in disjuncts:
            ways = [way for literal in disjunct for way in self._denials(literal, used, depth)]
            cubes = [c for cube in cubes for way in ways if (c := narrowed(cube, way)) is not None]
            if len(cubes) > MOST_MACHINES:
                return []
        return cubes

    def _denials(
        self, literal: LoweredLiteral, used: set[int], depth: int
    ) -> Iterator[Sequence[LoweredLiteral]]:
        denial = negation(literal)
        if not self.is_helper(variable := variable_of(literal)):
            yield (denial,)
        elif depth < _MOST_NESTING:
            for row in self.rows_with[variable]:
                if self.rows[row][0] == [denial]:
                    used.add(self.origin(row))
                    yield from map(literals_of, self.failures(self.rows[row][1:], used, depth + 1))


def _is_equality(cube: Cube) -> bool:
    return [*cube.values()] == [(0, 0)] and next(iter(cube))[0] != FLAG
