"""What `minimize` returns."""

from dataclasses import dataclass, field
from itertools import chain
from typing import Literal, Self

from dtpbench.model.numbers import Number, decimal_text
from dtpbench.model.timing.clock import measured_text
from dtpbench.model.values import Model, schedule_rows
from dtpbench.solving.result import HasStatus
from dtpbench.support.display import html_table

Verdict = Literal["optimal", "infimum", "unbounded", "feasible", "unsat", "unknown"]


@dataclass(frozen=True, kw_only=True)
class Optimum(HasStatus):
    """What `minimize` found. `model` is verified, and no schedule's value is below `bound`.

    - optimal: `objective` is the least value, and the model has it.
    - infimum: schedules come as near to `objective` as you like, but none reaches it.
    - unbounded: there is no least value; the model is just one schedule.
    - feasible: `objective` is the model's value, the best so far.
    - unsat, unknown: there is no schedule, or none was found.

    `reason` says why the search stopped early, if it did. With several priorities, `objectives` has
    each one's total, the highest first; `objective` and `bound` are about the last. `broken` names
    the wishes that the model breaks, and `costs` has each cost's value in it.
    """

    status: Verdict
    objective: Number | None = None
    bound: Number | None = None
    model: Model | None = field(default=None, repr=False)
    reason: str | None = None
    backend: str = ""
    seconds: float = 0.0
    stats: dict[str, int] = field(default_factory=dict, repr=False)
    objectives: list[Number | None] = field(default_factory=list, repr=False)
    broken: list[str] = field(default_factory=list, repr=False)
    costs: dict[str, Number] = field(default_factory=dict, repr=False)
    # The file that the proof of `bound`, or of `unsat`, was written to.
    proof: str | None = None

    # With a clock, the objective may be shown as a "time" or as a "duration".
    _measure = ""

    def _measuring(self, measure: str) -> Self:
        vars(self)["_measure"] = measure
        return self

    @property
    def optimal(self) -> bool:
        return self.status == "optimal"

    @property
    def gap(self) -> float | None:
        """How far `bound` is below `objective`, as a share of the larger of their sizes."""
        if self.objective is None or self.bound is None:
            return None
        return float((self.objective - self.bound) / (max(self.objective, -self.bound) or 1))

    def __str__(self) -> str:
        text: str = self.status
        values = [each for each in self.objectives or [self.objective] if each is not None]
        if values:
            text += " after" * (self.status == "unbounded")
            text += f" {' then '.join(map(self._text, values))}"
        if self.status == "infimum":
            text += ", which no schedule attains"
        if self.status == "feasible" and self.bound is not None:
            text += f", at least {self._text(self.bound)}"
        return f"{text} ({self.reason})" if self.reason else text

    def _text(self, value: Number) -> str:
        return measured_text(value, self._clock, self._measure)

    def _repr_html_(self) -> str:
        title = f"{self}, by {self.backend} in {self.seconds:.3g} s"
        account = [(f"wish {name}", "broken") for name in self.broken]
        account += [(f"cost {name}", decimal_text(value)) for name, value in self.costs.items()]
        rows = chain(account, schedule_rows(self.model or {}, self._clock))
        return self._chart() + html_table(title, ("name", "value"), rows)
