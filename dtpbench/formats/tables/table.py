"""Finds a grid's header, and gives each cell below it a name and a place for messages."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from datetime import timedelta
from difflib import SequenceMatcher
from typing import Any, NamedTuple

from dtpbench.errors import InputError, ParseError, excerpt
from dtpbench.formats.tables.grids import Cells, Fault, Grid
from dtpbench.formats.tables.recognition import TITLE_ROWS
from dtpbench.formats.text import warn
from dtpbench.model.timing.text import UNITS


class Layout(NamedTuple):
    """The columns of a kind of table, each with the headings that people use in its place."""

    required: tuple[str, ...]
    columns: Mapping[str, str]

    def column_of(self, heading: object) -> str | None:
        key = _key(heading)
        key = _ALIASES.get(key, key)
        return next((name for name in self.columns if _key(name) == key), None)

    def score(self, cells: Cells) -> int:
        return len({self.column_of(value) for value in cells.values()} - {None})


TASKS = Layout(
    ("task", "duration"),
    {
        "task": "",
        "duration": "",
        "resource": "room machine use need",
        "after": "predecessor dependson dependency dependencie follow",
        "earliest": "start earlieststart release notbefore",
        "deadline": "end finish latest latestend latestfinish",
        "due": "",
        "weight": "",
    },
)
RESOURCES = Layout(
    ("resource",),
    dict.fromkeys(
        ["resource", "capacity", "hours", "holidays", "closed", "changeover", "until"], ""
    ),
)
_ALIASES = {"openinghour": "hour", "duedate": "due", "taskname": "task", "resourcename": "resource"}
_UNIT = re.compile(r"(.+?)(?:\s*[(\[]\s*(?:in )?(\w+)\.?\s*[)\]]|(?: in |[ _])(\w+))", re.I)


def _with_unit(heading: object) -> tuple[str, timedelta | None]:
    """`Duration (min)` names the unit of the numbers below it."""
    text = str(heading)
    if (parts := _UNIT.fullmatch(text[:80])) and parts[1].lower() != "opening":
        unit = UNITS.get((parts[2] or parts[3]).lower())
        if unit and parts[1].lower() in ("duration", "changeover", "earliest", "deadline", "due"):
            return parts[1], unit
    return text, None


def _key(heading: object) -> str:
    return re.sub(r"[\W_]", "", _with_unit(heading)[0].casefold()).removesuffix("s")


def _is_misspelt(key: str, name: str) -> bool:
    """An extra column, such as `height` or `source`, is seldom this near and begins otherwise."""
    if key[:1] != name[:1] or abs(len(key) - len(name)) > 2:
        return False
    return sorted(key) == sorted(name) or SequenceMatcher(None, key, name).ratio() >= 0.8


class Row(NamedTuple):
    table: "Table"
    number: int
    cells: Cells

    def get(self, column: str) -> Any:
        value = self.cells.get(self.table.columns.get(column, 0))
        if isinstance(value, Fault):
            raise self.error(column, value.cause)
        return value

    def error(self, column: str, cause: str) -> ParseError:
        grid = self.table.grid
        sheet = f"sheet {excerpt(grid.sheet)}, " * bool(grid.sheet)
        message = f"{sheet}row {self.number}, {column}: {cause}"
        return ParseError(message, grid.file, self.number, self.table.columns.get(column, 1))

    def warn(self, cause: str) -> None:
        warn(cause, self.table.grid.file, self.number)

    @contextmanager
    def reading(self, column: str) -> Iterator[Any]:
        """Gives the cell's value, and places any error in the block at that cell."""
        try:
            yield self.get(column)
        except ParseError:
            raise
        except InputError as error:
            raise self.error(column, str(error)) from None


def header_of(grid: Grid, layout: Layout) -> tuple[int, Cells]:
    """The early row that names most columns. A title may name one by chance."""
    early = (row for row in grid.rows[:TITLE_ROWS] if not _is_comment(row[1], layout))
    return max(early, key=lambda row: (layout.score(row[1]), len(row[1])), default=(1, {}))


def _is_comment(cells: Cells, layout: Layout) -> bool:
    return (
        len(cells) == 1
        and bool(re.match(r"#(?![0-9])", str(cells.get(1))))
        and not layout.score(cells)
    )


class Table:
    """`columns` and `extras` map names to positions; the extras are only carried through."""

    def __init__(self, grid: Grid, layout: Layout) -> None:
        self.grid = grid
        self.columns: dict[str, int] = {}
        self.extras: dict[str, int] = {}
        self.units: dict[str, timedelta | None] = {}
        self.header = Row(self, *header_of(grid, layout))
        self._name_columns(layout)
        self.rows = [
            Row(self, number, cells)
            for number, cells in grid.rows
            if number > self.header.number and not _is_comment(cells, layout)
        ]
        last = max(self.header.cells)
        for row in self.rows:
            if (column := max(row.cells)) > last:
                message = (
                    f"row {row.number}: {excerpt(str(row.cells[column]))} is under no heading; "
                    "in a CSV file, a cell that holds the separator needs double quotes"
                )
                raise ParseError(message, grid.file, row.number, column)

    def _name_columns(self, layout: Layout) -> None:
        for position, heading in sorted(self.header.cells.items()):
            if (name := layout.column_of(heading)) is None:
                name = str(heading)
                self.extras[f"{name} ({position})" if name in self.extras else name] = position
            elif self.columns.setdefault(name, position) != position:
                raise self._error(f"two columns are named {name!r}", position)
            else:
                self.units[name] = _with_unit(heading)[1]
        absent = [name for name in layout.columns if name not in self.columns]
        for heading, position in self.extras.items():
            for name in absent:
                if _is_misspelt(_key(heading), _key(name)):
                    cause = f"unknown column {excerpt(heading)}; did you mean {name!r}?"
                    raise self._error(f"{cause} If not, give it a name less like that", position)
        if missing := [name for name in layout.required if name in absent]:
            found = ", ".join(excerpt(str(each)) for each in list(self.header.cells.values())[:8])
            raise self._error(f"expected a column {missing[0]!r}, found {found or 'nothing'}", 1)
        for heading in self.extras:
            meant = [n for n in absent if _key(heading) in map(_key, layout.columns[n].split())]
            if meant or layout is RESOURCES:
                advice = f"name it {meant[0]!r} if it should" if meant else "it is ignored"
                self.header.warn(
                    f"the column {excerpt(heading)} does not affect the plan; {advice}"
                )

    def _error(self, cause: str, position: int) -> ParseError:
        sheet = f"sheet {excerpt(self.grid.sheet)}, " * bool(self.grid.sheet)
        number = self.header.number
        place = f"row {number}" if number else "header"
        return ParseError(f"{sheet}{place}: {cause}", self.grid.file, number or 1, position)
