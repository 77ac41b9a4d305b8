"""What ends a line. LF, CRLF and CR do in every format; editors disagree on Unicode's own."""

import re

from dtpbench.errors import ParseError

_SEPARATORS = "\x85\u2028\u2029"
_SEPARATOR = re.compile(f"[{_SEPARATORS}]")
_TEXT_AFTER_SEPARATOR = re.compile(rf"[{_SEPARATORS}][^\S{_SEPARATORS}]*+[^\s#]")


def with_line_feeds(text: str) -> str:
    if "\r" not in text:
        return text
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def without_separators(text: str) -> str:
    """Takes each of Unicode's separators for a line end, wherever it stands."""
    for separator in _SEPARATORS:
        text = text.replace(separator, "\n")
    return text


def settle_separators(text: str, file: str, comment: str, quoted: str = "(?!)") -> str:
    """Make Unicode's separators line feeds, given the patterns that open a comment and a name.

    One in a quoted name is part of it. One in a comment, with text after it, is refused: that
    text is a line of its own in some editors, and the rest of the comment in others.
    """
    if not any(separator in text for separator in _SEPARATORS):
        return text
    ends_lines = text[-1] in _SEPARATORS or _SEPARATOR.search(text.partition("#")[0])
    if ends_lines and "\n" not in text:
        return without_separators(text)
    pieces = re.compile(rf"(?P<name>{quoted})|(?P<comment>{comment}.*+)|[{_SEPARATORS}]")

    def settle(line: str, number: int) -> str:
        def replace(piece: re.Match[str]) -> str:
            if piece["comment"] and (doubt := _TEXT_AFTER_SEPARATOR.search(line, piece.start())):
                message = (
                    f"U+{ord(doubt[0][0]):04X} may or may not end this comment; "
                    "replace it with a line break or a blank"
                )
                raise ParseError(message, file, number, doubt.start() + 1)
            return piece["name"] or without_separators(piece[0])

        return pieces.sub(replace, line) if _SEPARATOR.search(line) else line

    return "\n".join(settle(line, number) for number, line in enumerate(text.split("\n"), 1))
