"""Reads the commonest `.dtp` lines several times faster than the full grammar does.

It takes only lines whose tokens all stand between blanks, builds exactly what the grammar would,
and leaves anything else to it, faults included. A property test holds the two together.
"""

from collections.abc import Mapping

from dtpbench.errors import InputError
from dtpbench.formats.constants import parse_number
from dtpbench.model.literals import Disjunct, Disjunction, bound_from
from dtpbench.model.numbers import Number


def plain_disjunction(text: str, points: Mapping[str, str]) -> Disjunction | None:
    """`points` maps each token that has been read as a point to that point."""
    try:
        return tuple([_disjunct(part.split(), points) for part in text.split(" or ")])
    except (KeyError, InputError):
        return None


def _disjunct(words: list[str], points: Mapping[str, str]) -> Disjunct:
    match words:
        case [x, "-", y, relation, limit] if points[x] != points[y]:
            return _bounds(points[x], points[y], relation, parse_number(limit))
        case [x, "+", gap, relation, y] if points[x] != points[y]:
            return _bounds(points[x], points[y], relation, -parse_number(gap))
        case [x, relation, limit]:
            return _bounds(points[x], None, relation, parse_number(limit))
        case [low, "<=" | "<" as first, x, "-", y, second, high] if points[x] != points[y]:
            lower = bound_from((points[y], points[x], -parse_number(low), first == "<"))
            return (lower, *_bounds(points[x], points[y], second, parse_number(high)))
    raise KeyError(words)


def _bounds(x: str, y: str | None, relation: str, limit: Number) -> Disjunct:
    if relation in ("<=", "<"):
        return (bound_from((x, y, limit, relation == "<")),)
    if relation in (">=", ">"):
        return (bound_from((y, x, -limit, relation == ">")),)
    if relation == "=":
        return bound_from((y, x, -limit, False)), bound_from((x, y, limit, False))
    raise KeyError(relation)
