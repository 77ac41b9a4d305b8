"""The compiled scanners, which read a format's commonest forms into arrays.

A scanner makes exactly what its format's reader would, and stops before anything else, faults
included. So the reader alone defines the format and its messages, and works without a scanner.
"""

import re
from array import array
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

from dtpbench.model.packed import Packed
from dtpbench.model.statement import Statement
from dtpbench.support.entry_points import load_entry_point, own_entry_points


class Scanned(NamedTuple):
    """Some constraints, and the helpers that they use, which are numbered from 0."""

    constraints: Packed
    definitions: Packed | None

    def add_to(self, statement: Statement) -> None:
        if self.definitions is None:
            statement.parts.append_packed(self.constraints)
            return
        first = len(statement.definitions)
        statement.definitions += self.definitions.disjunctions(first)
        for constraint in self.constraints.constraints(first):
            statement.append(constraint)


@cache
def compiled(kind: str) -> Any:
    """A format's scanner class, or `None` where the core was not built."""
    target = own_entry_points("dtpbench.scanners").get(kind)
    try:
        return target and load_entry_point(target)
    except ImportError:
        return None


def as_ascii(text: str) -> str:
    """A scanner counts in bytes, so any other character becomes one that it does not take."""
    return text if text.isascii() else re.sub("[^\0-\x7f]", "\x7f", text)


class Scanner:
    """Asks what each new name is, and gives what it has read to `take`.

    The compiled part hides its callbacks from the cycle collector, so they must not lead back here.
    """

    def __init__(
        self,
        kind: str,
        is_point: Callable[[str], bool],
        is_flag: Callable[[str], bool],
        take: Callable[[Scanned], object],
        *more: object,
    ) -> None:
        self._take = take
        self._names = names = list[str | None]([None])

        def numbering(fits: Callable[[str], bool]) -> Callable[[str], int]:
            def number(name: str) -> int:
                if not fits(name):
                    return 0
                names.append(name)
                return len(names) - 1

            return number

        scanner = compiled(kind)
        self._core = scanner and scanner(numbering(is_point), numbering(is_flag), *more)

    def skip(self, text: str, offset: int, line: int) -> tuple[int, int]:
        """Read on in a text from `as_ascii`. Returns the offset and line at which it stopped."""
        while self._core:
            end, line, constraints, definitions, labels = self._core.scan(text, offset, line)
            if constraints:
                helpers = definitions and self._packed([], *definitions)
                self._take(Scanned(self._packed(labels, *constraints), helpers))
            if end == offset:
                break
            offset = end
        return offset, line

    def _packed(
        self, labels: list[str | None], denominator: int, kinds: bytes, limits: bytes, *rest: bytes
    ) -> Packed:
        indices = (array("i", each) for each in rest)
        return Packed(self._names, labels, denominator, kinds, array("q", limits), *indices)
