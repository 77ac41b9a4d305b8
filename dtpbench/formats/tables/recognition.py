"""Tells a table from the other formats, cheaply, as every file that is read comes by here."""

import os
import re

from dtpbench.errors import ParseError

TITLE_ROWS = 50
SUFFIXES = (".csv", ".tsv")
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_CELL = r"(?:^|[,;\t|])[^\S\t\n]*+\"?[^\S\t\n]*+{}[^\S\t\n]*+\"?[^\S\t\n]*+(?:[,;\t|]|$)"
_HEADINGS = ("tasks?(?: name)?", r"durations?(?:\W[^,;\t|]{0,16})?")
# Lines that have such words in the other formats: comments, and a `.dtp` file's lists of names.
_OTHER = r"\s*(?:#\s*\w|;+\s+\w|\(|(?:point|flag)\s|task\s.*\stakes\s)|.*(?:[<>=≤≥]|\sof\s*\()"


def is_workbook(data: bytes, file: str) -> bool:
    suffix = os.path.splitext(file)[1].lower()
    if data.startswith(_OLD_OFFICE) or (data[:2] == b"PK" and suffix == ".ods"):
        found = "an .ods file" if suffix == ".ods" else "an old or encrypted Office file"
        raise ParseError(f"found {found}; save it as .xlsx without a password, or as CSV", file)
    return data[:2] == b"PK" and (suffix in (".xlsx", ".xlsm") or b"xl/workbook.xml" in data)


def has_header(head: str, is_named_csv: bool) -> bool:
    """Whether an early line has the cells `task` and `duration`; in a `.csv` file, one will do."""
    for line in head.lower().split("\n", TITLE_ROWS)[:TITLE_ROWS]:
        if "task" in line or "duration" in line:
            found = [re.search(_CELL.format(each), line) for each in _HEADINGS]
            if any(found) if is_named_csv else all(found) and not re.match(_OTHER, line):
                return True
    return False
