"""What a solve returns."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NoReturn

from dtpbench.backend import Status
from dtpbench.display import html_table
from dtpbench.model.numbers import Number, decimal_text
from dtpbench.verifier import Model


class HasStatus:
    """Keeps `if solve(problem):` from taking every answer for a yes."""

    def __bool__(self) -> NoReturn:
        raise TypeError("an answer has no truth value, as it may be unknown; look at its status")


@dataclass(frozen=True, kw_only=True)
class Result(HasStatus):
    """An answer. `model` is verified, or `None`; `reason` says why an answer is `unknown`.

    `seconds` is translation, search and verification together. After an `unsat` under
    assumptions, `failed_assumptions` has the positions of some that cannot hold together.
    """

    status: Status
    model: Model | None = None
    stats: dict[str, int] = field(default_factory=dict)
    backend: str = ""
    reason: str | None = None
    seconds: float = 0.0
    translate_seconds: float = 0.0
    verify_seconds: float = 0.0
    failed_assumptions: tuple[int, ...] = ()

    def _repr_html_(self) -> str:
        status = f"{self.status} ({self.reason})" if self.reason else self.status
        if self.failed_assumptions:
            status += f" under assumptions {', '.join(map(str, self.failed_assumptions))}"
        title = f"{status}, by {self.backend} in {self.seconds:.3g} s"
        return html_table(title, ("name", "value"), schedule_rows(self.model or {}))


def value_text(value: Number | bool) -> str:
    return str(value).lower() if isinstance(value, bool) else decimal_text(value)


def schedule_rows(model: Model) -> Iterator[tuple[str, str]]:
    """Names and values: the points in order of time, then the flags."""
    for name in sorted(model, key=lambda name: (isinstance(model[name], bool), model[name])):
        yield name, value_text(model[name])
