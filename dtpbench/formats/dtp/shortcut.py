"""Reads the commonest `.dtp` lines several times faster than the full grammar does.

It takes only lines whose tokens all stand between blanks, builds exactly what the grammar would,
and leaves anything else to it, faults included. A property test holds the two together.
"""

from collections.abc import Container, Mapping

from dtpbench.errors import InputError
from dtpbench.formats.constants import parse_number
from dtpbench.model.literals import Disjunct, Disjunction, bound_from
from dtpbench.model.notation import name_text
from dtpbench.model.numbers import Number
from dtpbench.model.problem import Problem, stated


class _Points(dict[str, str]):
    """Gives one shared copy of each name. Words not seen before wait in `new`."""

    def __init__(self, booleans: Container[str]) -> None:
        self._booleans = booleans
        self.new: dict[str, str] = {}

    def __missing__(self, word: str) -> str:
        if word in self._booleans or name_text(word) != word:
            raise KeyError(word)
        return self.new.setdefault(word, word)


class Shortcut:
    """`booleans` holds the names that cannot be points."""

    def __init__(self, problem: Problem, booleans: Container[str]) -> None:
        self._problem = problem
        self._points = _Points(booleans)

    def disjunction(self, text: str) -> Disjunction | None:
        """A line's meaning, with its points declared; or `None`, with nothing changed."""
        points = self._points
        points.new.clear()
        try:
            disjunction = tuple([_disjunct(part.split(), points) for part in text.split(" or ")])
        except (KeyError, InputError):
            return None
        for name in points.new:
            stated(self._problem).declare_point(name)
            points[name] = name
        return disjunction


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
