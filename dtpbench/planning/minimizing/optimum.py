"""How early: the least value of a point or of a difference."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

from dtpbench.checking.verifier import verify
from dtpbench.errors import WrongAnswer
from dtpbench.model.expressions import Term
from dtpbench.model.jobshop import MAKESPAN
from dtpbench.model.numbers import Number, decimal_text, divide
from dtpbench.model.problem import Problem, require_problem
from dtpbench.model.values import Model, schedule_rows
from dtpbench.planning.minimizing.descent import Descent
from dtpbench.planning.minimizing.objective import Objective, objective_of
from dtpbench.planning.search import STOPS, Search, reason_for
from dtpbench.solving.backend import Backend, Run
from dtpbench.solving.normal_form import Lowering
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


def minimize(
    problem: Problem,
    objective: str | Term = MAKESPAN,
    *,
    backend: str | Backend | None = None,
    timeout: float | None = None,
    on_improvement: Callable[[Optimum], object] | None = None,
) -> Optimum:
    """Find the least value of a point or a difference, given as a term or as text like "a - b".

    `on_improvement` is called with each schedule that beats the last. A timeout or Ctrl-C returns
    the best schedule so far, with the bound proved so far.
    """
    goal = objective_of(require_problem(problem), objective)
    search = Search(backend)
    run = Run(timeout)
    lowering = Lowering(problem)
    descent = None

    def report(*, finished: bool = False, reason: str | None = None) -> Optimum:
        status, value, bound, model = _standing(descent, lowering, goal, finished)
        if model is not None and (faults := verify(problem, model)):
            raise WrongAnswer(f"{search.label} gave an invalid model: {faults[0]}")
        return Optimum(
            status=status,
            objective=value,
            bound=bound,
            model=model,
            reason=reason,
            backend=search.label,
            seconds=run._elapsed,
            stats=run.stats.copy(),
        )

    try:
        form = lowering.extend([each.disjuncts for each in problem.constraints], run.check)
        x, y = lowering.point_index[goal.x], lowering.point_index[goal.y]
        descent = Descent(search, form, x, y, run)
        for solution in descent.improvements():
            if on_improvement and solution.value is not None:
                on_improvement(report())
    except (*STOPS, KeyboardInterrupt) as stop:
        return report(reason=reason_for(stop))
    return report(finished=True)


def _standing(
    descent: Descent | None, lowering: Lowering, goal: Objective, finished: bool
) -> tuple[Verdict, Number | None, Number | None, Model | None]:
    """The verdict, objective, bound and model in the problem's own units.

    A choice of disjuncts is consistent in the lowered problem exactly when it is in the original.
    Its least lowered value is `steps` times the original's infimum, plus one for each strict bound
    on a shortest path, and there are fewer than `steps` of those.
    """
    if descent is None or (best := descent.best) is None:
        return "unsat" if finished else "unknown", None, None, None
    model = lowering.model(best.times, best.flags)
    if best.value is None:
        return "unbounded", None, None, model

    def rounded_down(value: int) -> Number:
        return goal.value(divide(value // lowering.steps, lowering.denominator))

    if finished:
        least = rounded_down(best.value)
        return "infimum" if best.value % lowering.steps else "optimal", least, least, model
    bound = None if descent.bound is None else rounded_down(descent.bound)
    return "feasible", goal.value(divide(best.value, lowering.scale)), bound, model
