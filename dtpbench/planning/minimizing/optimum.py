"""What `minimize` returns."""

from dataclasses import dataclass, field
from typing import Literal

from dtpbench.model.numbers import Number, decimal_text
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

    `reason` says why the search stopped early, if it did.
    """

    status: Verdict
    objective: Number | None = None
    bound: Number | None = None
    model: Model | None = field(default=None, repr=False)
    reason: str | None = None
    backend: str = ""
    seconds: float = 0.0
    stats: dict[str, int] = field(default_factory=dict, repr=False)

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
        if self.objective is not None:
            text += f" {decimal_text(self.objective)}"
        if self.status == "infimum":
            text += ", which no schedule attains"
        if self.status == "feasible" and self.bound is not None:
            text += f", at least {decimal_text(self.bound)}"
        return f"{text} ({self.reason})" if self.reason else text

    def _repr_html_(self) -> str:
        title = f"{self}, by {self.backend} in {self.seconds:.3g} s"
        return html_table(title, ("name", "value"), schedule_rows(self.model or {}))
