"""Warns where a name with a hyphen, such as `warm-up`, has been read as a subtraction."""

import re
from collections.abc import Collection, Iterable

from dtpbench.errors import excerpt
from dtpbench.formats.constants import MINUS_SIGNS
from dtpbench.formats.dtp.tokens import QUOTED, WORD, unquote
from dtpbench.formats.text import warn

TIGHT_HYPHEN = re.compile(rf"[{MINUS_SIGNS}](?<={WORD}.){WORD}")
_HYPHEN = re.compile(f"[{MINUS_SIGNS}]")
_COMPOUND = re.compile(rf"({QUOTED})|#.*|({WORD}++(?:[{MINUS_SIGNS}]{WORD}++)*+)")


def warn_of_hyphens(lines: Iterable[str], points: Collection[str], file: str) -> None:
    """`lines` have no labels. A point that also stands apart from its hyphen is taken as meant."""
    apart: set[str] = set()
    # For each point, the pairs that it is part of, and the line where each first stands.
    pairs: dict[str, dict[tuple[str, ...], int]] = {}
    for number, line in enumerate(lines, 1):
        for quoted, compound in _COMPOUND.findall(line):
            parts = (unquote(quoted) or "",) if quoted else tuple(_HYPHEN.split(compound))
            for point in (part for part in parts if part in points):
                if len(parts) == 2:
                    pairs.setdefault(point, {}).setdefault(parts, number)
                # In two different subtractions, it is no half of a name.
                if len(parts) != 2 or (len(pairs[point]) > 1 and not parts[1].isdigit()):
                    apart.add(point)
        if len(apart) == len(points):
            return
    for point, places in pairs.items():
        (first, second), number = next(iter(places.items()))
        if point != first or point in apart or second in apart:
            continue
        if len(places) == 1 and pairs.get(second) == places:
            why = "neither appears anywhere else"
        elif len(places) > 1 and all(last.isdigit() for _, last in places):
            why = f"{excerpt(first)} never appears without a number"
        else:
            continue
        message = (
            f"{excerpt(f'{first}-{second}')} is read as {excerpt(first)} minus {excerpt(second)}, "
            f"and {why}; put a name in double quotes, or blanks around a minus sign"
        )
        warn(message, file, number)
