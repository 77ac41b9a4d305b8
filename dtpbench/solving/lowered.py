"""The parts of a lowered problem: integers only."""

from collections.abc import Mapping
from typing import NamedTuple

FLAG = -1
LoweredLiteral = tuple[int, int, int]
LoweredConstraint = list[list[LoweredLiteral]]


class LoweredMode(NamedTuple):
    """While the flag's literal `when` holds, its task lasts from `least` to `most`.

    `when` is `None` for a task's only mode, and `most` for no limit. `uses` pairs resources'
    numbers with amounts that they can give. A mode that uses any has a `least` above 0.
    """

    when: LoweredLiteral | None
    least: int
    most: int | None
    uses: tuple[tuple[int, int], ...]


class LoweredTask(NamedTuple):
    """Exactly one of its modes holds; being absent is a mode. It holds `[start, end)`.

    Without the point `end`, it has one mode, and lasts that mode's `least`.
    """

    start: int
    end: int | None
    modes: tuple[LoweredMode, ...]


class LoweredResource(NamedTuple):
    """`closed` has periods `[from, to)` in order, measured from point 0.

    After a task, any later one waits for `changeover`, or for the entry in `changeovers` under
    their two numbers. With either, the capacity is 1.
    """

    capacity: int
    closed: tuple[tuple[int, int], ...]
    changeover: int
    changeovers: Mapping[tuple[int, int], int]
