"""S-expressions, read without recursion."""

import re
from collections.abc import Iterator

from dtpbench import limits
from dtpbench.errors import ParseError, excerpt
from dtpbench.formats.text import error_at

_TOKEN = re.compile(r'[()]|[^\s()|";]++|\|[^|]*+\||"(?:[^"]|"")*+"|;[^\n]*+|\S')


class Node(list["Node | str"]):
    """A parenthesised list, and where in the text it opens. Atoms are kept as written."""

    __slots__ = ("offset",)
    offset: int


def symbol_name(token: str) -> str:
    """`|x|` and `x` are the same symbol."""
    return token[1:-1] if token[0] == "|" else token


class Source:
    """A script's text: gives its commands, and makes errors that point into it."""

    def __init__(self, text: str, file: str) -> None:
        self.text = text
        self.file = file

    def commands(self) -> Iterator[Node]:
        unclosed: list[Node] = []
        for match in _TOKEN.finditer(self.text):
            token = match[0]
            if token == "(":
                node = Node()
                node.offset = match.start()
                if unclosed:
                    unclosed[-1].append(node)
                unclosed.append(node)
                if len(unclosed) > limits.MAX_SMTLIB_NESTING:
                    limit = f"{limits.MAX_SMTLIB_NESTING:,}"
                    raise self.error(node, f"terms nest deeper than the limit of {limit}")
            elif token[0] == ";":
                continue
            elif token in ("|", '"'):
                raise self.error_at(match.start(), f"this {token} is never closed")
            elif not unclosed:
                raise self.error_at(match.start(), f"expected '(', found {excerpt(token)}")
            elif token != ")":
                unclosed[-1].append(token)
            elif len(unclosed) == 1:
                yield unclosed.pop()
            else:
                unclosed.pop()
        if unclosed:
            raise self.error(unclosed[0], "expected a ')' for this '('; is the file truncated?")

    def error_at(self, offset: int, message: str) -> ParseError:
        return error_at(self.text, offset, message, self.file)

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
