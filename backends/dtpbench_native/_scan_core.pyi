from collections.abc import Callable

# The denominator, and then the bytes of the arrays of a `Packed`, in its order.
_Rows = tuple[int, bytes, bytes, bytes, bytes, bytes, bytes, bytes] | None
# The offset and line at which it stopped, the constraints, their helpers, and their names.
_Run = tuple[int, int, _Rows, _Rows, list[str | None]]
_Numbering = Callable[[str], int]

class DtpLines:
    def __init__(
        self, point: _Numbering, flag: _Numbering, claim: Callable[[str], bool], /
    ) -> None: ...
    def scan(self, text: str, offset: int, line: int, /) -> _Run: ...

class SmtlibCommands:
    def __init__(
        self,
        point: _Numbering,
        flag: _Numbering,
        declare: Callable[[str, str], bool],
        deepest: int,
        /,
    ) -> None: ...
    def scan(self, text: str, offset: int, line: int, /) -> _Run: ...
