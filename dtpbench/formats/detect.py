"""Tells a problem file's format from its content and, where that leaves doubt, its extension."""

import os
import re
from itertools import islice

from dtpbench.errors import ParseError
from dtpbench.formats.rows import rows_of
from dtpbench.formats.text import COMPRESSED_SUFFIXES

EXTENSIONS = {"dtp": ".dtp", "tn": ".tn", "smtlib": ".smt2"}
_BY_EXTENSION = {extension: kind for kind, extension in EXTENSIONS.items()} | {".smt": "smtlib"}
_SMTLIB_START = re.compile(
    r"(?:\s|;[^\n]*+)*+\(\s*+(?:(?:set|declare|define|check|get)-[a-z]|assert[\s(])"
)
_RELATION = re.compile(r"[<>≤≥≠]|[^=]=[^=]")
_TITLE_LINES = 50


def format_by_extension(file: str) -> str | None:
    stem, suffix = os.path.splitext(file.lower())
    if suffix in COMPRESSED_SUFFIXES:
        suffix = os.path.splitext(stem)[1]
    return _BY_EXTENSION.get(suffix)


def detect(text: str, file: str) -> str:
    if not text or text.isspace():
        raise ParseError("expected a problem, found an empty file", file)
    if _SMTLIB_START.match(text):
        return "smtlib"
    named = format_by_extension(file)
    rows = list(islice(rows_of(text[: 2**20], file), _TITLE_LINES))
    # No line of a .dtp file is two bare numbers, so one marks the other formats' header.
    header = next((index for index, row in enumerate(rows) if row.is_header()), None)
    if header is not None and not (header and named == "dtp"):
        if header + 1 == len(rows):
            return "tn" if named == "tn" or rows[header].fields == ["0", "0"] else "jobshop"
        marks = rows[header + 1].fields[1:2]
        return "tn" if marks and marks[0].isalpha() else "jobshop"
    if rows and rows[0].text.lstrip().startswith(";"):
        return "smtlib"
    if named in ("tn", "smtlib") and rows and rows[0].text.lstrip()[0] != "(":
        return "dtp" if any(_RELATION.search(row.text) for row in rows[:3]) else named
    return named or "dtp"
