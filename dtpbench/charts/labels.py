"""Fits a name into a bar. page/labels.js does the same after each zoom."""

import textwrap
from typing import NamedTuple

# A letter's mean width and a line's height, in units of the font's size.
_LETTER, _LINE = 0.6, 1.2
_FEWEST_LETTERS = 6


class Label(NamedTuple):
    lines: list[str]
    is_upright: bool = False


def fitted(text: str, width: float, height: float) -> Label | None:
    """Whole if it can be, even on its side; otherwise cut short, if enough of it is left."""
    shapes = [
        (int((along - 0.4) / _LETTER), int(across / _LINE), is_upright)
        for along, across, is_upright in ((width, height, False), (height, width, True))
    ]
    shapes = [shape for shape in shapes if min(shape[:2]) > 0]
    # An amount that is cut short would read as another.
    for candidate in dict.fromkeys([text, text.rsplit(" (", 1)[0]]):
        for letters, rows, is_upright in shapes:
            lines = textwrap.wrap(candidate, letters, break_long_words=False)
            if 0 < len(lines) <= rows and max(map(len, lines)) <= letters:
                return Label(lines, is_upright)
    letters, rows, is_upright = max(shapes, key=lambda shape: shape[0], default=(0, 0, False))
    if letters < _FEWEST_LETTERS or not (
        lines := textwrap.wrap(text, letters, break_long_words=False)
    ):
        return None
    kept = [line if len(line) <= letters else f"{line[: letters - 1]}…" for line in lines[:rows]]
    if lines[rows:] and not kept[-1].endswith("…"):
        kept[-1] = f"{kept[-1][: letters - 1]}…"
    return Label(kept, is_upright)
