"""Optima known from elsewhere: a table or a mapping, and which of its rows is an instance's."""

import csv
import filecmp
import os
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from dtpbench.errors import InputError, ParseError, excerpt
from dtpbench.experiments.storing.content import Content
from dtpbench.experiments.storing.records import UNSAT, Known
from dtpbench.formats.constants import parse_number
from dtpbench.formats.text import decode, file_label, read_bytes
from dtpbench.model.numbers import Number, exact
from dtpbench.model.records import MAKESPAN
from dtpbench.support.files import PathLike

Best = PathLike | Mapping[Any, Any]
_TITLES = {
    "file": ("file", "instance", "name", "path", "problem"),
    "lower": ("lower", "lower bound", "lb", "optimum"),
    "upper": ("upper", "upper bound", "ub", "best", "best known", "optimum"),
}
_BLANKS = {"", "-", "\u2013", "\u2014", "?", "na", "n/a", "nan", "none", "inf", "-inf"}
_ENDINGS = re.compile(r"(\.[A-Za-z]\w*)+$")


class KnownValues:
    def __init__(self, best: Best) -> None:
        if isinstance(best, Mapping):
            self._folder = ""
            self._rows = {str(name): _entry(name, value) for name, value in best.items()}
        else:
            self._folder, self._rows = os.path.dirname(best), _table(best)
        self._by_path = {os.path.realpath(self._path(name)): name for name in self._rows}
        self._by_stem: dict[str, list[str]] = defaultdict(list)
        for name in self._rows:
            self._by_stem[_parts(name)[-1]].append(name)
        self.unlisted = 0
        self.first_unlisted = ""

    def of(self, content: Content) -> Known:
        if (name := self._row_of(content)) is None:
            self.unlisted += 1
            self.first_unlisted = self.first_unlisted or content.name
            return Known()
        lower, upper = self._rows[name]
        if content.horizon is None or upper is None or isinstance(upper, str):
            return Known(lower, upper)
        # A horizon may rule out the best schedule known.
        fits = content.goal == MAKESPAN and upper <= content.horizon
        return Known(lower, upper if fits else None)

    def _row_of(self, content: Content) -> str | None:
        """By path, then by name, and then by the end of the path, if only one row fits."""
        pick = "" if content.instance is None else f":{content.instance}"
        if content.file and (name := self._by_path.get(os.path.realpath(content.file + pick))):
            return name
        own = _parts(content.instance or content.name)
        fitting = [
            name
            for name in self._by_stem.get(own[-1], ())
            if not self._is_another_file(name, content)
        ]
        if content.name in fitting:
            return content.name
        if len(fitting) > 1:
            fitting = [name for name in fitting if own[-len(_parts(name)) :] == _parts(name)]
        return fitting[0] if len(fitting) == 1 else None

    def _is_another_file(self, name: str, content: Content) -> bool:
        files = self._path(name), content.file or ""
        return all(map(os.path.isfile, files)) and not filecmp.cmp(*files, shallow=False)

    def _path(self, name: str) -> str:
        return os.path.join(self._folder, name.replace("\\", "/").replace("\0", ""))


def _parts(name: str) -> list[str]:
    return re.split(r"[/\\]", _ENDINGS.sub("", name))


def _entry(name: object, value: Any) -> Known:
    """A pair of bounds, or one value: the best known."""
    try:
        if not isinstance(value, tuple | list):
            return _known(None, value)
        if len(value) != 2:
            raise InputError(f"expected a value or (lower, upper), found {value!r:.60}")
        return _known(*value)
    except (InputError, TypeError) as error:
        raise InputError(f"best value of {name}: {error}") from None


def _known(*cells: object) -> Known:
    lower, upper = map(_value, cells)
    if isinstance(lower, str) or isinstance(upper, str):
        if {lower, upper} - {None, UNSAT}:
            raise InputError("a problem that is unsat has no bound")
        return Known(UNSAT, UNSAT)
    if lower is not None and upper is not None and lower > upper:
        raise InputError(f"the lower bound {lower} is above the upper bound {upper}")
    return Known(lower, upper)


def _value(cell: object) -> Number | str | None:
    if (text := str(cell).strip().lower()) in _BLANKS:
        return None
    if text in (UNSAT, "infeasible"):
        return UNSAT
    return parse_number(text) if isinstance(cell, str) else exact(cell)


def _table(path: PathLike) -> dict[str, Known]:
    file = file_label(path)
    rows: dict[str, Known] = {}
    header: list[str] = []
    places: list[int | None] = []
    for line, cells in _cells(decode(read_bytes(path), file), file):
        try:
            if not header:
                header, places = cells, _places(cells)
                continue
            if any(cells[len(header) :]):
                raise InputError(f"expected {len(header)} columns, found {len(cells)}")
            name, *bounds = ("" if at is None or at >= len(cells) else cells[at] for at in places)
            if not name:
                raise InputError("expected the name of a file")
            if rows.setdefault(name, known := _known(*bounds)) != known:
                raise InputError(f"{excerpt(name)} is listed twice, with different values")
        except InputError as error:
            raise ParseError(str(error), file, line) from None
    if not rows:
        raise ParseError("expected a table of file, lower and upper, found no rows", file)
    return rows


def _places(header: Sequence[str]) -> list[int | None]:
    titles = [title.lower().replace("_", " ") for title in header]
    file, lower, upper = (
        next((titles.index(name) for name in names if name in titles), None)
        for names in _TITLES.values()
    )
    if file is None or (lower is None and upper is None):
        found = excerpt(" ".join(header))
        raise InputError(f"expected a header with file, lower and upper, found {found}")
    return [file, lower, upper]


def _cells(text: str, file: str) -> Iterator[tuple[int, list[str]]]:
    """The header decides whether tabs, semicolons, commas or spaces divide the columns."""
    divider = None
    for number, line in enumerate(text.split("\n"), 1):
        if not line.strip() or line.lstrip().startswith("#") or re.fullmatch(r"sep=.\s*", line):
            continue
        divider = divider or next((each for each in "\t;," if each in line.strip()), " ")
        line = " ".join(line.split()) if divider == " " else line
        try:
            cells = next(csv.reader([line], delimiter=divider, skipinitialspace=True))
        except csv.Error as error:
            raise ParseError(str(error), file, number) from None
        if any(cells := [cell.strip() for cell in cells]):
            yield number, cells
