"""What `minimize` is asked for: a point, or the difference of two."""

import re
import unicodedata
from typing import NamedTuple

from dtpbench.errors import InputError, unknown_choice
from dtpbench.formats.constants import MINUS_SIGNS
from dtpbench.formats.dtp.tokens import unquote
from dtpbench.model.expressions import Point, Term
from dtpbench.model.numbers import Number, simplest
from dtpbench.model.problem import Problem, stated


class Objective(NamedTuple):
    """`factor * (x - y) + offset`, with a positive factor. `None` is time zero."""

    x: str | None
    y: str | None
    factor: Number = 1
    offset: Number = 0

    def value(self, difference: Number) -> Number:
        return simplest(self.factor * difference + self.offset)


def objective_of(problem: Problem, given: str | Term) -> Objective:
    """Read a term, a point's name, or the text `a - b`, in which either side may be `0`."""
    if isinstance(given, Term):
        x, y, factor = given._linear.as_difference()
        for name in filter(None, (x, y)):
            point_name(problem, name)
        return Objective(x, y, factor, given._linear.offset)
    if not isinstance(given, str):
        raise TypeError(f"expected a point, a difference of two or a name, found {given!r}")
    if given in stated(problem).points:
        return Objective(given, None)
    # The text is spelt as in a file.
    given = re.sub(f"[{MINUS_SIGNS}]", "-", unicodedata.normalize("NFC", given))
    if _name(given) in stated(problem).points or "-" not in given:
        return Objective(point_name(problem, _name(given)), None)

    def unknown(sides: tuple[str, str]) -> int:
        return sum(side != "0" and side not in stated(problem).points for side in sides)

    # Names may hold hyphens, so take the split that leaves the fewest unknown ones.
    splits = [
        (_name(given[:at]) or "0", _name(given[at + 1 :]))
        for at, character in enumerate(given)
        if character == "-"
    ]
    readings = [sides for sides in splits if not unknown(sides)]
    if len(readings) > 1:
        raise InputError(f"{given!r} can be read as more than one difference; add spaces")
    x, y = (
        None if side == "0" and side not in stated(problem).points else point_name(problem, side)
        for side in min(splits, key=unknown)
    )
    if x == y:
        raise InputError(f"expected one point or a difference of two, found {given!r}")
    return Objective(x, y)


def _name(text: str) -> str:
    text = text.strip()
    return (text.startswith('"') and unquote(text)) or text


def point_name(problem: Problem, point: str | Point) -> str:
    name = point.name if isinstance(point, Point) else point
    if name not in stated(problem).points:
        raise InputError(unknown_choice("point", name, stated(problem).points))
    return name
