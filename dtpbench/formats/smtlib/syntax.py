"""S-expressions, read without recursion."""

import re
from collections.abc import Callable, Generator, Iterator
from itertools import pairwise
from typing import Any, TypeVar

from dtpbench.errors import ParseError, excerpt
from dtpbench.formats.line_ends import with_line_feeds
from dtpbench.formats.text import error_at
from dtpbench.support import limits

_TOKEN = re.compile(r'[()]|[^\s()|";]++|\|[^|]*+\||"(?:[^"]|"")*+"|;[^\n]*+|\S')
# The same tokens in fewer matches: a run of plain atoms, with the parentheses on either side of it.
_RUN = re.compile(
    r'\s*+(?=[^|";])(\(?)([^()|";]*+)(\)?)|\s*+(\|[^|]*+\||"(?:[^"]|"")*+"|;.*+|\S|\Z)'
)
_ENCLOSED = re.compile(r'\|[^|]*+\||"[^"]*+"|;[^\r\n]*+')
_T = TypeVar("_T")


class Node(list["Node | str"]):
    """A parenthesised list, and where in the text it opens. Atoms are kept as written."""

    __slots__ = ("offset",)
    offset: int


def symbol_name(token: str) -> str:
    """`|x|` and `x` are the same symbol."""
    return token[1:-1] if token[0] == "|" else token


def run_nested(first: Generator[Any, _T, _T], start: Callable[..., Generator[Any, _T, _T]]) -> _T:
    """Run a generator that yields the arguments of `start` in place of calling itself."""
    stack = [first]
    value: Any = None
    while True:
        try:
            needed = stack[-1].send(value)
        except StopIteration as finished:
            result: _T = finished.value
            stack.pop()
            if not stack:
                return result
            value = result
        else:
            stack.append(start(*needed))
            value = None


def tokens_of(term: Node | str) -> Iterator[str]:
    """A term's atoms and parentheses, in order."""
    pending = [term]
    while pending:
        if isinstance(current := pending.pop(), str):
            yield current
        else:
            pending += ")", *reversed(current), "("


def text_of(term: Node | str) -> str:
    """A term as it was written, but for blanks and comments."""
    pairs = pairwise(["(", *tokens_of(term)])
    return "".join(token if last == "(" or token == ")" else f" {token}" for last, token in pairs)


def _settle_line_ends(text: str, is_whole: bool) -> str:
    """Make every line end a line feed, except where two quoted symbols could then become one."""
    if "\r" not in text:
        return text
    if is_whole and (
        "\n" not in text or text.count("\r") == text.count("\n") == text.count("\r\n")
    ):
        return with_line_feeds(text)
    pieces: list[str] = []
    done = 0
    for match in _ENCLOSED.finditer(text):
        if match[0][0] == "|":
            pieces += with_line_feeds(text[done : match.start()]), match[0]
            done = match.end()
    return "".join([*pieces, with_line_feeds(text[done:])])


class Source:
    """A script's text: gives its commands, and makes errors that point into it.

    A part of a script comes with the line and column at which it starts.
    """

    def __init__(self, text: str, file: str, start: tuple[int, int] | None = None) -> None:
        self.text = _settle_line_ends(text, start is None)
        self.file = file
        self.line, self.column = start or (1, 1)

    def commands(self) -> Iterator[Node]:
        end = 0
        while found := self.command_after(end):
            command, end = found
            yield command

    def command_after(self, offset: int) -> tuple[Node, int] | None:
        """The next command, if there is one, and where it ends."""
        unclosed: list[Node] = []
        for match in _RUN.finditer(self.text, offset):
            opening, atoms, closing, other = match.groups()
            if opening:
                node = Node(atoms.split())
                node.offset = match.start(1)
                if unclosed:
                    unclosed[-1].append(node)
                unclosed.append(node)
                if len(unclosed) > limits.MAX_SMTLIB_NESTING:
                    limit = f"{limits.MAX_SMTLIB_NESTING:,}"
                    raise self.error(node, f"terms nest deeper than the limit of {limit}")
            elif other is None and unclosed:
                unclosed[-1] += atoms.split()
            elif other == "" or (other and other[0] == ";"):
                continue
            elif unclosed and len(other) > 1:
                unclosed[-1].append(other)
            else:
                raise self._stray(match.start())
            if closing:
                node = unclosed.pop()
                if not unclosed:
                    return node, match.end()
        if unclosed:
            raise self.error(unclosed[0], "expected a ')' for this '('; is the file truncated?")
        return None

    def _stray(self, offset: int) -> ParseError:
        token = next(_TOKEN.finditer(self.text, offset))
        if token[0] in ("|", '"'):
            return self.error_at(token.start(), f"this {token[0]} is never closed")
        return self.error_at(token.start(), f"expected '(', found {excerpt(token[0])}")

    def error_at(self, offset: int, message: str) -> ParseError:
        within = error_at(self.text, offset, message, self.file)
        column = within.column + (self.column - 1) * (within.line == 1)
        return ParseError(message, self.file, within.line + self.line - 1, column)

    def error(self, node: Node, message: str, atom: str | None = None) -> ParseError:
        """An error at a node, or at the first `atom` after its opening."""
        tokens = _TOKEN.finditer(self.text, node.offset) if atom else ()
        return self.error_at(
            next((m.start() for m in tokens if m[0] == atom), node.offset), message
        )

    def expected(self, node: Node, what: str) -> ParseError:
        return self.error(node, f"expected {what}, found {self.quote(node)}")

    def quote(self, node: Node) -> str:
        depth, end = 0, node.offset + 200
        for match in _TOKEN.finditer(self.text, node.offset, end):
            depth += {"(": 1, ")": -1}.get(match[0], 0)
            if depth == 0:
                end = match.end()
                break
        return excerpt(" ".join(self.text[node.offset : end].split()))
