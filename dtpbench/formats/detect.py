"""Tells a problem file's format from its content and, where that leaves doubt, its extension."""

import os
import re
from itertools import islice

from dtpbench.errors import ParseError
from dtpbench.formats.line_ends import with_line_feeds, without_separators
from dtpbench.formats.rows import Row, rows_of
from dtpbench.formats.text import COMPRESSED_SUFFIXES

EXTENSIONS = {"dtp": ".dtp", "tn": ".tn", "smtlib": ".smt2"}
_BY_EXTENSION = {extension: kind for kind, extension in EXTENSIONS.items()} | {".smt": "smtlib"}
_SMTLIB_START = re.compile(
    r"(?:\s++|;[^\r\n]*+)*+\(\s*+(?:(?:set|declare|define|check|get)-[a-z]|assert[\s(])"
)
_BLANKS_AND_COMMENTS = re.compile(r"(?:\s++|#.*+)*+")
_RELATION = re.compile(r"[<>≤≥≠]|[^=]=[^=]")
_TITLE_LINES = 50
_HEAD = 2**20


def format_by_extension(file: str) -> str | None:
    stem, suffix = os.path.splitext(file.lower())
    if suffix in COMPRESSED_SUFFIXES:
        suffix = os.path.splitext(stem)[1]
    return _BY_EXTENSION.get(suffix)


def detect(text: str, file: str) -> str:
    if _SMTLIB_START.match(text):
        return "smtlib"
    # Where a separator leaves doubt, the reader says so.
    text = without_separators(with_line_feeds(text))
    start = match.end() if (match := _BLANKS_AND_COMMENTS.match(text)) else 0
    if start == len(text):
        # Not an empty problem: it is what a failed download or a cut in a comment leaves.
        found = "only comments" if "#" in text else "an empty file"
        raise ParseError(f"expected a problem, found {found}; is it truncated?", file)
    named = format_by_extension(file)
    rows = islice(rows_of(text[start : start + _HEAD], file), _TITLE_LINES)
    title: list[Row] = []
    for row in rows:
        # No line of a .dtp file is two bare numbers, so one marks the other formats' header.
        if row.is_header() and not (title and (named == "dtp" or _counts_nothing(row))):
            return _tn_or_jobshop(row, next(rows, None), named)
        title.append(row)
    opening = text[start]
    if opening == ";":
        return "smtlib"
    if opening != "(" and any(_RELATION.search(row.text) for row in title):
        return "dtp"
    # Rows of numbers under no proper header: the job-shop reader has the most helpful complaint.
    return named or ("jobshop" if any(row.is_numbers() for row in title) else "dtp")


def _counts_nothing(header: Row) -> bool:
    """Under other lines this is a stray line: as a header, it would have them all ignored."""
    return not header.fields[0].strip("0")


def _tn_or_jobshop(header: Row, following: Row | None, named: str | None) -> str:
    if following is None or len(following.fields) < 2:
        return "tn" if named == "tn" or header.fields == ["0", "0"] else "jobshop"
    return "tn" if following.fields[1].isalpha() else "jobshop"
