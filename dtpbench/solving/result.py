"""What a solve returns."""

from dataclasses import dataclass, field
from typing import NoReturn, Self

from dtpbench.model.problem import Problem, stated
from dtpbench.model.timing.clock import Clock
from dtpbench.model.values import Model, schedule_rows
from dtpbench.solving.backend import Status
from dtpbench.support.display import html_table


class HasStatus:
    """Keeps `if solve(problem):` from taking every answer for a yes, and knows how to show it."""

    _clock: Clock | None = None

    def _about(self, problem: Problem) -> Self:
        vars(self)["_clock"] = stated(problem).clock
        return self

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
        return html_table(title, ("name", "value"), schedule_rows(self.model or {}, self._clock))
