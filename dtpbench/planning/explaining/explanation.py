"""Why not: a minimal set of constraints that cannot hold together."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from dtpbench.checking.verifier import verify
from dtpbench.errors import WrongAnswer
from dtpbench.model.notation import disjunction_text
from dtpbench.model.problem import Problem, expanded, require_problem, stated
from dtpbench.planning.explaining.conflict import smaller_conflicts
from dtpbench.planning.explaining.cycle import Cycle, find_cycle, needs_every_link
from dtpbench.planning.search import STOPS, Search, reason_for
from dtpbench.solving.backend import Backend, Run, Status
from dtpbench.solving.normal_form import lower
from dtpbench.solving.result import HasStatus
from dtpbench.support.display import html_table


class Culprit(NamedTuple):
    """A constraint of a conflict. Without a name it goes by its position: `#1` is the first."""

    name: str
    line: int | None
    text: str


@dataclass(frozen=True, kw_only=True)
class Explanation(HasStatus):
    """What `explain` found. Only an `unsat` has `constraints`.

    If `minimal`, dropping any one of them leaves the others satisfiable. `cycle` is set where they
    form one negative cycle. `reason` says why the search stopped early, if it did.
    """

    status: Status
    constraints: tuple[Culprit, ...] = ()
    minimal: bool = False
    cycle: Cycle | None = field(default=None, repr=False)
    reason: str | None = None
    backend: str = ""
    seconds: float = 0.0

    @property
    def conflict(self) -> list[str]:
        """The constraints' names, in the problem's order."""
        return [culprit.name for culprit in self.constraints]

    def __str__(self) -> str:
        lines = [self._headline()]
        for name, line, text in self.constraints:
            lines.append(f"  {name}{f' (line {line})' if line else ''}: {text}")
        if self.cycle:
            lines += ["the chain:", *[f"  {link.name}: {link}" for link in self.cycle.links]]
            lines.append(str(self.cycle))
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        rows = [(name, text, line or "") for name, line, text in self.constraints]
        header = ("name", "constraint", "line")[: 3 if any(row[2] for row in rows) else 2]
        html = html_table(self._headline(), header, (row[: len(header)] for row in rows))
        if self.cycle:
            links = ((link.name, link) for link in self.cycle.links)
            html += html_table(str(self.cycle), ("name", "link of the chain"), links)
        return html

    def _headline(self) -> str:
        if self.status == "sat":
            return "the constraints can all hold, so there is nothing to explain"
        if self.status == "unknown":
            return f"no conflict and no schedule found ({self.reason})"
        if len(self.constraints) == 1:
            return "this constraint can never hold"
        headline = f"these {len(self.constraints)} constraints cannot hold together"
        if self.minimal:
            return f"{headline}; without any one of them, the others can"
        return f"{headline}; not minimal: some may play no part ({self.reason})"


def explain(
    problem: Problem, *, backend: str | Backend | None = None, timeout: float | None = None
) -> Explanation:
    """Find a minimal conflict. A timeout or Ctrl-C returns the smallest one so far.

    A problem may have several conflicts. This finds one, not necessarily the smallest.
    """
    problem = expanded(require_problem(problem))
    search = Search(backend)
    run = Run(timeout)
    conflict: list[int] = []
    cycle = reason = None
    try:
        for conflict, cycle in _conflicts(problem, search, run):  # noqa: B007
            pass
    except (*STOPS, KeyboardInterrupt) as stop:
        reason = reason_for(stop)
    prefix = stated(problem).helper_prefix()
    culprits = [
        Culprit(stated(problem).label(at), each.line, disjunction_text(each.disjuncts, prefix))
        for at in sorted(conflict)
        for each in [problem.constraints[at]]
    ]
    return Explanation(
        status="unsat" if conflict else "unknown" if reason else "sat",
        constraints=tuple(culprits),
        minimal=len(conflict) == 1 or (bool(conflict) and not reason),
        cycle=cycle,
        reason=reason,
        backend=search.label,
        seconds=run._elapsed,
    )


def _conflicts(
    problem: Problem, search: Search, run: Run
) -> Iterator[tuple[list[int], Cycle | None]]:
    """Ever smaller conflicts, the last of them minimal; none if the problem is satisfiable."""
    conflict = list(range(len(problem.constraints)))
    if found := find_cycle(problem, conflict, run.check):
        cycle, positions = found
        conflict = sorted(set(positions))
        yield conflict, cycle
        if needs_every_link(problem, cycle, positions):
            return
    elif _is_satisfiable(problem, search, run):
        return
    else:
        yield conflict, None
    for smaller in smaller_conflicts(problem, conflict, search, run):
        conflict = smaller
        yield conflict, None
    if found and (found := find_cycle(problem, conflict, run.check)):
        yield conflict, found[0]


def _is_satisfiable(problem: Problem, search: Search, run: Run) -> bool:
    """Asked without guards, which hide a problem's structure from the engine."""
    form = lower(problem, run.check)
    search.add(form)
    outcome = search.solve(run)
    if outcome.status == "unsat":
        return False
    if faults := verify(problem, form.model(outcome.times, outcome.flags)):
        raise WrongAnswer(f"{search.label} gave an invalid model: {faults[0]}")
    return True
