"""Lines of blank-separated fields, as `.tn` and job-shop files have them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from dtpbench.errors import InputError, ParseError, excerpt
from dtpbench.formats.constants import parse_number
from dtpbench.formats.line_ends import settle_separators
from dtpbench.formats.text import lines_of
from dtpbench.model.numbers import Number

_COMMENT = r"(?<!\S)#"


@dataclass(slots=True)
class Row:
    fields: list[str]
    text: str
    line: int
    file: str

    def error(self, position: int, message: str) -> ParseError:
        """An error at a field, or at the end of the line if there is no such field."""
        field = next(islice(re.finditer(r"\S+", self.text), position, None), None)
        column = field.start() if field else len(self.text.rstrip())
        return ParseError(message, self.file, self.line, column + 1)

    def expected(self, position: int, what: str) -> ParseError:
        fields = self.fields
        found = excerpt(fields[position]) if position < len(fields) else "the end of the line"
        return self.error(position, f"expected {what}, found {found}")

    def number(self, position: int) -> Number:
        try:
            return parse_number(self.fields[position])
        except InputError as error:
            raise self.error(position, str(error)) from None

    def natural(self, position: int, what: str) -> int:
        field = self.fields[position] if position < len(self.fields) else ""
        if field.isascii() and field.isdigit() and len(field) < 19:
            return int(field)
        value = self.number(position) if field[:1].isdigit() else None
        if not isinstance(value, int) or value >= 10**18:
            raise self.expected(position, what)
        return value

    def is_numbers(self) -> bool:
        return len(self.fields) > 1 and "".join(self.fields).isdecimal()

    def is_header(self) -> bool:
        return len(self.fields) == 2 and self.is_numbers()


def rows_of(text: str, file: str) -> Iterator[Row]:
    """The lines that hold something. A field that starts with `#` begins a comment."""
    text = settle_separators(text, file, _COMMENT)
    for number, line in enumerate(lines_of(text, file), 1):
        if "#" in line:
            line = re.split(_COMMENT, line, maxsplit=1)[0]
        if fields := line.split():
            yield Row(fields, line, number, file)


def header_of(rows: Iterator[Row], file: str, what: str) -> Row:
    """Advance past any title to the line of two counts."""
    first = None
    for row in rows:
        if row.is_header():
            return row
        first = first or row
        if row.is_numbers():
            raise row.error(0, f"expected the header `{what}`, found {excerpt(row.text.strip())}")
    found = excerpt(first.text.strip()) if first else "nothing"
    raise ParseError(
        f"expected the header `{what}`, found {found}", file, first.line if first else 1
    )


def ends_early(header: Row, position: int, promised: int, found: int, noun: str) -> ParseError:
    message = f"the header promises {promised} {noun} but the file has {found}; is it truncated?"
    return header.error(position, message)
