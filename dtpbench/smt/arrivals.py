"""Cuts text into commands as it arrives, so that each is answered before the next is waited for.

It only balances parentheses. Each part is then parsed by itself, so a fault in one ends there.
"""

import codecs
import io
import re
from collections.abc import Callable, Iterable, Iterator, Sized

from dtpbench.errors import ParseError
from dtpbench.formats.scanning import as_ascii
from dtpbench.formats.smtlib.syntax import Source
from dtpbench.formats.text import decode_verbatim
from dtpbench.support import limits

# Parentheses, or a pair with none inside; and what hides them, with its end if that has come.
_MARK = re.compile(r'\((?:[^()|";]*+\))?|\)|\|[^|]*+(\|)?|"[^"]*+(")?|;[^\r\n]*+(?=([\r\n])?)')
_CHUNK = 2**16
Skip = Callable[[str, int, int], tuple[int, int]]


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


class Arrivals:
    """Gives each command, and each stretch between two that is more than blanks.

    `skip` is offered the text between commands, as `Scanner.skip` is, and may take some itself.
    """

    def __init__(self, chunks: Iterable[str], file: str, skip: Skip | None = None) -> None:
        self._chunks, self._file, self._skip = chunks, file, skip
        self._line = self._column = 1
        self._text, self._cut = "", 0

    def may_check_again(self) -> bool:
        """False only if the script's end is in sight, with no check before it."""
        is_whole = isinstance(self._chunks, Sized) and len(self._chunks) == 1
        if self._text.find("check-sat", self._cut) >= 0:
            return True
        return not is_whole and self._text.find("(exit)", self._cut) < 0

    def __iter__(self) -> Iterator[Source]:
        for part in filter(None, self._parts()):
            source = Source(part, self._file, (self._line, self._column))
            if not part.isspace():
                yield source
            self._pass(source.text, 0, len(source.text), source.text.count("\n"))

    def _pass(self, text: str, start: int, end: int, lines: int) -> None:
        self._line += lines
        self._column = end - text.rfind("\n", start, end) if lines else self._column + end - start

    def _skipped(self, text: str, start: int) -> int:
        end, line = self._skip(text, start, self._line) if self._skip else (start, self._line)
        self._pass(text, start, end, line - self._line)
        return end

    def _parts(self) -> Iterator[str]:
        """Cuts the text around each outer pair of parentheses."""
        held: list[str] = []
        size = depth = 0
        # The first character of a symbol, string or comment that the last chunk left open.
        opener = ""
        for chunk in self._chunks:
            text = self._text = opener + chunk
            plain, cut, opener, at = as_ascii(text), len(opener), "", 0
            if not size:
                cut = at = self._skipped(plain, 0)
            while mark := _MARK.search(text, at):
                found, at = mark[0], mark.end()
                if found[0] not in "()":
                    opener = "" if mark.lastindex else found[0]
                    continue
                if found[0] == "(":
                    if not depth:
                        yield "".join([*held, text[cut : mark.start()]])
                        held, size, cut = [], 0, mark.start()
                    depth += 1
                if found[-1] == ")" and not (depth := max(0, depth - 1)):
                    part, self._cut = "".join([*held, text[cut:at]]), at
                    # A command that came in pieces has not been offered whole.
                    if not (size and self._skipped(as_ascii(part), 0)):
                        yield part
                    held, size = [], 0
                    cut = at = self._skipped(plain, at)
            held.append(text[cut:])
            size += len(text) - cut
            if size > limits.MAX_FILE_BYTES:
                mebibytes = limits.MAX_FILE_BYTES // 2**20
                message = f"the command is over the size limit of {mebibytes} MiB"
                raise ParseError(message, self._file, self._line, self._column)
            if not (depth or opener) and text.endswith("\n"):
                yield "".join(held)
                held, size = [], 0
        yield "".join(held)
