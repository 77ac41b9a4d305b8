"""Cuts text into commands as it arrives, so that each is answered before the next is waited for.

It only balances parentheses. Each part is then parsed by itself, so a fault in one ends there.
"""

import codecs
import io
import re
from collections.abc import Iterable, Iterator

from dtpbench.errors import ParseError
from dtpbench.formats.smtlib.syntax import Source
from dtpbench.formats.text import decode_verbatim
from dtpbench.support import limits

# Parentheses, or a pair with none inside; and what hides them, with its end if that has come.
_MARK = re.compile(r'\((?:[^()|";]*+\))?|\)|\|[^|]*+(\|)?|"[^"]*+(")?|;[^\r\n]*+(?=([\r\n])?)')
_CHUNK = 2**16


def chunks_of(stream: io.BufferedIOBase, file: str) -> Iterator[str]:
    """Whatever a pipe or a terminal has ready."""
    data = stream.read1(_CHUNK)
    if b"\0" in data[:16]:
        # Compressed, or UTF-16: a file in a pipe, and no conversation.
        yield decode_verbatim(data + stream.read(limits.MAX_FILE_BYTES), file)
        return
    # Other bytes are kept as they are, so two names never become one.
    decoder = codecs.getincrementaldecoder("utf-8-sig")("surrogateescape")
    while data:
        yield decoder.decode(data)
        data = stream.read1(_CHUNK)
    yield decoder.decode(b"", final=True)


def sources_of(chunks: Iterable[str], file: str) -> Iterator[Source]:
    """Each command, and each stretch between two that is more than blanks."""
    line = column = 1
    for part in _parts(chunks):
        if part is None:
            mebibytes = limits.MAX_FILE_BYTES // 2**20
            message = f"the command is over the size limit of {mebibytes} MiB"
            raise ParseError(message, file, line, column)
        if part == "\n":
            line, column = line + 1, 1
        elif part:
            source = Source(part, file, (line, column))
            if not part.isspace():
                yield source
            ends, text = source.text.count("\n"), source.text
            line, column = line + ends, len(text) - text.rfind("\n") + (0 if ends else column - 1)


def _parts(chunks: Iterable[str]) -> Iterator[str | None]:
    """Cuts the text around each outer pair of parentheses. `None` is a part that grew too long."""
    held: list[str] = []
    size = depth = 0
    # The first character of a symbol, string or comment that the last chunk left open.
    opener = ""
    for chunk in chunks:
        text, cut, opener = opener + chunk, len(opener), ""
        for mark in _MARK.finditer(text):
            found = mark[0]
            if found[0] not in "()":
                opener = "" if mark.lastindex else found[0]
                continue
            if found[0] == "(":
                if not depth:
                    yield "".join([*held, text[cut : mark.start()]])
                    held, size, cut = [], 0, mark.start()
                depth += 1
            if found[-1] == ")" and not (depth := max(0, depth - 1)):
                yield "".join([*held, text[cut : mark.end()]])
                held, size, cut = [], 0, mark.end()
        held.append(text[cut:])
        size += len(text) - cut
        if size > limits.MAX_FILE_BYTES:
            yield None
        if not (depth or opener) and text.endswith("\n"):
            yield "".join(held)
            held, size = [], 0
    yield "".join(held)
