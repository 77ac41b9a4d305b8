"""Small conjunctions over a few flags and differences, each taken by itself."""

from collections.abc import Iterable, Sequence
from math import inf
from typing import Any

from dtpbench.plugin import FLAG, LoweredConstraint, LoweredLiteral

# A flag as `(FLAG, number)`, or a difference as its greater point and its lesser.
Variable = tuple[int, int]
# Each variable's least and greatest value. The only floats are infinite.
Cube = dict[Variable, tuple[Any, Any]]

_MOST_STEPS = 2000


def variable_of(literal: LoweredLiteral) -> Variable:
    x, y, _ = literal
    return (x, y) if x == FLAG or x > y else (y, x)


def negation(literal: LoweredLiteral) -> LoweredLiteral:
    x, y, limit = literal
    return (x, y, 1 - limit) if x == FLAG else (y, x, -limit - 1)


def literals_of(cube: Cube) -> tuple[LoweredLiteral, ...]:
    found = []
    for (x, y), (least, most) in sorted(cube.items()):
        found += [(x, y, most)] * (most != inf)
        found += [(y, x, -least)] if least != -inf and x != FLAG else []
    return tuple(found)


def narrowed(cube: Cube, literals: Iterable[LoweredLiteral]) -> Cube | None:
    """`None` if nothing is left."""
    cube = cube.copy()
    for literal in literals:
        x, y, limit = literal
        least, most = cube.get(variable := variable_of(literal), (0, 0) if x == y else (-inf, inf))
        if x == FLAG:
            least, most = max(least, limit), min(most, limit)
        elif x >= y:
            most = min(most, limit)
        else:
            least = max(least, -limit)
        if least > most:
            return None
        cube[variable] = least, most
    return cube


def may_hold(constraints: Sequence[LoweredConstraint]) -> bool:
    """False only if they certainly cannot all hold."""
    pending: list[tuple[Cube, Sequence[LoweredConstraint]]] = [({}, constraints)]
    for _ in range(_MOST_STEPS):
        if not pending:
            return False
        cube, left = pending.pop()
        if not left:
            return True
        ways = [[each for d in row if (each := narrowed(cube, d)) is not None] for row in left]
        still_open = [at for at in range(len(left)) if cube not in ways[at]]
        if not still_open:
            return True
        tightest = min(still_open, key=lambda at: len(ways[at]))
        others = [left[at] for at in still_open if at != tightest]
        pending += [(each, others) for each in ways[tightest]]
    return True
