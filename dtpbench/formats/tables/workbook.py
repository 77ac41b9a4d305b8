"""Excel workbooks, read and written with openpyxl."""

import io
import warnings
from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import datetime, timedelta
from fractions import Fraction
from typing import Any
from zipfile import ZipFile

from dtpbench.errors import InputError, ParseError
from dtpbench.formats.tables.grids import Cells, Fault, Grid, check_size, cleaned
from dtpbench.model.timing.text import date_text
from dtpbench.model.timing.values import is_repeated
from dtpbench.support import limits
from dtpbench.support.display import printable
from dtpbench.support.extras import office_library

_UNCALCULATED = Fault("its formula has no stored value; open and save the workbook")
_WIDEST_COLUMN = 60


def grids_of(data: bytes, file: str) -> list[Grid]:
    openpyxl = office_library("openpyxl", f"reading {file}")
    try:
        size = sum(member.file_size for member in ZipFile(io.BytesIO(data)).infolist())
        if size > limits.MAX_WORKBOOK_BYTES:
            mebibytes = limits.MAX_WORKBOOK_BYTES // 2**20
            raise ParseError(f"the workbook unpacks to over the limit of {mebibytes} MiB", file)
        # It warns of the styles and extensions that it would lose in saving.
        with warnings.catch_warnings(action="ignore"):
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), data_only=only, keep_links=False)
                for only in (True, False)
            )
    except (InputError, MemoryError):
        raise
    except Exception as error:  # The zip and XML libraries have error types of their own.
        raise ParseError(f"the workbook is damaged or truncated: {error}", file) from error
    shown = [sheet for sheet in values.worksheets if sheet.sheet_state == "visible"]
    return [_grid(sheet, formulas[sheet.title], file) for sheet in shown]


def _grid(sheet: Any, formulas: Any, file: str) -> Grid:
    rows: dict[int, Cells] = defaultdict(dict)
    # `iter_rows` would make every cell up to the last one that has a format, often a million.
    for (row, column), cell in sheet._cells.items():
        value = cleaned(cell.value)
        if cell.data_type == "e":
            value = Fault(f"it holds the error {value}")
        elif value is None and cell.data_type == "n" and formulas.cell(row, column).value:
            value = _UNCALCULATED if formulas.cell(row, column).data_type == "f" else None
        if value is not None:
            rows[row][column] = value
    # A value that is merged down a column is meant for each of its rows.
    for merged in sheet.merged_cells.ranges:
        if (value := rows.get(merged.min_row, {}).get(merged.min_col)) is not None:
            for row in rows.keys() & range(merged.min_row, merged.max_row + 1):
                rows[row][merged.min_col] = value
    check_size(file, len(rows), max(map(max, rows.values()), default=0))
    return Grid(file, sorted(rows.items()), sheet.title)


def render(header: Sequence[str], rows: Iterable[Sequence[object]]) -> bytes:
    openpyxl = office_library("openpyxl", "a spreadsheet")
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.title = "plan"
    widths: dict[str, int] = defaultdict(int)
    for number, row in enumerate([header, *rows], 1):
        for column, value in enumerate(row, 1):
            cell = sheet.cell(number, column)
            _fill(cell, value)
            widths[cell.column_letter] = max(widths[cell.column_letter], len(str(cell.value)))
    for cell in sheet[1]:
        cell.font = openpyxl.styles.Font(bold=True)
    for letter, width in widths.items():
        sheet.column_dimensions[letter].width = min(width + 3, _WIDEST_COLUMN)
    sheet.freeze_panes = "B2"
    sheet.auto_filter.ref = sheet.dimensions
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def _fill(cell: Any, value: Any) -> None:
    if isinstance(value, datetime):
        # Excel has no time zones, and no dates before 1900.
        is_lost = is_repeated(value) or value.year <= 1900
        value = date_text(value) if is_lost else value.replace(tzinfo=None)
    elif isinstance(value, int | Fraction) and not -(10**15) < value < 10**15:
        value = str(value)
    if isinstance(value, str):
        cell.value = "\n".join(map(printable, value.split("\n")))
        # Or a name that begins with `=` would be a formula, now or once it is edited.
        cell.data_type, cell.quotePrefix = "s", value.startswith(("=", "+", "-", "@"))
        return
    cell.value = float(value) if isinstance(value, Fraction) else value
    if isinstance(value, datetime):
        cell.number_format = "yyyy-mm-dd hh:mm" + ":ss" * bool(value.second)
    elif isinstance(value, timedelta):
        cell.number_format = "[h]:mm" + ":ss" * bool(value.seconds % 60)
