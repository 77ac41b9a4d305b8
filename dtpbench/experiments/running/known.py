"""Optima known from elsewhere: a table or a mapping, and which of its rows is an instance's."""

import csv
import filecmp
import os
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import product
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
    lines = decode(read_bytes(path), file).split("\n")
    header_line, divider, width, places = _header(lines, file)
    rows: dict[str, Known] = {}
    reader = _reader(lines[header_line:], divider)
    try:
        for cells in ([cell.strip() for cell in row] for row in reader):
            if not any(cells) or cells[0].startswith("#"):
                continue
            if any(cells[width:]):
                raise InputError(f"expected {width} columns, found {len(cells)}")
            name, *bounds = ("" if at is None or at >= len(cells) else cells[at] for at in places)
            if not name:
                raise InputError("expected the name of a file")
            if rows.setdefault(name, known := _known(*bounds)) != known:
                raise InputError(f"{excerpt(name)} is listed twice, with different values")
    except (InputError, csv.Error) as error:
        raise ParseError(str(error), file, header_line + reader.line_num) from None
    if not rows:
        raise ParseError("the table has a header but no rows", file, header_line)
    return rows


def _header(lines: Sequence[str], file: str) -> tuple[int, str, int, list[int | None]]:
    """Past any title: its line, its divider, its width, and where file, lower and upper are."""
    for (number, line), divider in product(enumerate(lines, 1), "\t;, "):
        if line.lstrip().startswith("#") or len(line) > csv.field_size_limit() // 2:
            continue
        titles = [cell.strip().lower().replace("_", " ") for cell in next(_reader([line], divider))]
        name, lower, upper = (
            next((titles.index(each) for each in names if each in titles), None)
            for names in _TITLES.values()
        )
        if name is not None and (lower, upper) != (None, None):
            return number, divider, len(titles), [name, lower, upper]
    found = excerpt(lines[0].strip())
    raise ParseError(f"expected a header with file, lower and upper, found {found}", file, 1)


def _reader(lines: Sequence[str], divider: str) -> Any:
    tidy = (" ".join(line.split()) if divider == " " else line for line in lines)
    return csv.reader((f"{line}\n" for line in tidy), delimiter=divider, skipinitialspace=True)
