"""After a change: the schedule that keeps the past, and is nearest to the old one."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from dtpbench.checking.account import account_of
from dtpbench.errors import InputError
from dtpbench.model.linear import Linear
from dtpbench.model.literals import Bound, Constraint, Disjunct, Flag
from dtpbench.model.numbers import Number, simplest
from dtpbench.model.problem import Problem, require_problem, stated, without_wishes
from dtpbench.model.records import MAKESPAN, CostRecord, TaskRecord, Wish, labels_of
from dtpbench.model.statement import Statement
from dtpbench.model.sums import Sum
from dtpbench.model.timing.clock import Time, span_text, time_of
from dtpbench.model.values import Model
from dtpbench.planning.minimizing.hint import hint_of
from dtpbench.planning.minimizing.minimization import minimize
from dtpbench.planning.minimizing.optimum import Optimum, Verdict
from dtpbench.solving.backend import Backend, Run
from dtpbench.solving.result import HasStatus
from dtpbench.support.collector import collector_paused
from dtpbench.support.display import html_table, printable

# The priorities, from the lowest: a task's length matters least, and the past most.
_LENGTH, _DISTANCE, _PRESENCE, _MOVES, _PAST = range(5)
# Nobody asked for the best places for new tasks, so they must not take long.
_STEPS = 30


@dataclass(frozen=True, kw_only=True)
class Revision(HasStatus):
    """What `replan` found. `model` is verified, and `status` is as for `minimize`.

    `shifts` says how much later each moved task or point is; one that only changes its mode or its
    presence has 0. `broken` names the problem's own wishes that the model breaks.
    """

    status: Verdict
    shifts: dict[str, Number] = field(default_factory=dict)
    model: Model | None = field(default=None, repr=False)
    broken: list[str] = field(default_factory=list, repr=False)
    reason: str | None = None
    backend: str = ""
    seconds: float = 0.0

    @property
    def moved(self) -> list[str]:
        """The tasks, and then the other points, in the problem's order."""
        return list(self.shifts)

    @property
    def distance(self) -> Number:
        return simplest(sum(max(shift, -shift) for shift in self.shifts.values()))

    @property
    def optimal(self) -> bool:
        return self.status == "optimal"

    def __str__(self) -> str:
        rows = (printable(f"  {name}: {change}") for name, change in self._rows())
        return "\n".join([self._headline(), *rows])

    def _repr_html_(self) -> str:
        return self._chart() + html_table(self._headline(), ("name", "change"), self._rows())

    def _rows(self) -> Iterator[tuple[str, str]]:
        for name, shift in self.shifts.items():
            size = span_text(max(shift, -shift), self._clock)
            text = f"{size} {'later' if shift > 0 else 'earlier'}"
            yield name, text if shift else "another mode, or another presence"

    def _headline(self) -> str:
        text: str = self.status
        if self.status == "unsat":
            text += ": the changed problem has no schedule that leaves the past as it was"
        if self.model is not None:
            text += (
                f": {len(self.shifts):,} moved, by {span_text(self.distance, self._clock)} in all"
            )
        return f"{text} ({self.reason})" if self.reason else text


class _Item(NamedTuple):
    """A task, or a point of no task. It stays where it was while all of `same` hold.

    `was` is its old time; `None` if it is new, and then `same` is empty too, or if it was absent.
    """

    name: str
    point: str
    task: TaskRecord | None
    was: Number | None
    same: Disjunct


def replan(
    problem: Problem,
    old_model: Mapping[Any, Any],
    now: Time | None = None,
    *,
    backend: str | Backend | None = None,
    timeout: float | None = None,
) -> Revision:
    """Mend an old schedule for a changed problem: move the fewest tasks or points, and the least.

    What started before `now` stays, and nothing else may come before `now`. The problem's own
    wishes and costs decide only what is then still open, such as the place of a new task.
    Without any, a new task goes into an early gap.
    """
    run, statement = Run(timeout), stated(require_problem(problem))
    if not isinstance(old_model, Mapping):
        raise TypeError(f"expected the old schedule, such as best.model; found {old_model!r:.80}")
    old = hint_of(problem, old_model)
    if statement.points and not old:
        raise InputError("the old schedule has none of this problem's points")
    present = None if now is None else time_of(now, statement.clock)
    with collector_paused():
        items = list(_items(statement, old))
        mending = _mending(problem, items, old, present)
    found = last = minimize(mending, backend=backend, timeout=timeout and run.remaining, hint=old)
    if found.optimal and found.model is not None and statement.priorities():
        refining = _refining(problem, mending, found)
        last = minimize(
            refining, backend=backend, timeout=timeout and run.remaining, hint=found.model
        )
    model = last.model
    has_new = any(each.task and not each.same for each in items)
    if found.optimal and model is not None and has_new and not statement.priorities():
        placing, left = _placing(mending, items, model), timeout and run.remaining
        model = minimize(placing, backend=backend, timeout=left, hint=model, steps=_STEPS).model
    return Revision(
        status=found.status,
        shifts={} if model is None else _shifts(items, model),
        model=model,
        broken=[] if model is None else account_of(statement, model).broken,
        reason=last.reason,
        backend=found.backend,
        seconds=run._elapsed,
    )._about(problem)


def _items(statement: Statement, old: Model) -> Iterator[_Item]:
    owned: set[str | None] = {MAKESPAN} if statement.tasks else set()
    for task in statement.tasks.values():
        owned |= {task.start, task.end}
        if task.present and old.get(task.present) is False:
            yield _Item(task.name, task.start, task, None, (Flag(task.present, False),))
        elif (was := old.get(task.start)) is None:
            yield _Item(task.name, task.start, task, None, ())
        else:
            flags = [task.present, *(m.flag for m in task.modes if m.flag and old.get(m.flag))]
            same = (*_at(task.start, was), *(Flag(name) for name in flags if name))
            yield _Item(task.name, task.start, task, was, same)
    for point in statement.points:
        if point not in owned:
            was = old.get(point)
            yield _Item(point, point, None, was, () if was is None else _at(point, was))


def _at(point: str, time: Number) -> Disjunct:
    return Bound(None, point, -time), Bound(point, None, time)


def _mending(problem: Problem, items: list[_Item], old: Model, now: Number | None) -> Problem:
    mending = without_wishes(problem).copy()
    statement = stated(mending)
    wishes, costs = [], [CostRecord(Sum(), priority=_MOVES)]
    for _, point, task, was, same in items:
        present = task.present if task else None
        has_started = now is not None and was is not None and was < now
        if has_started:
            statement.append(Constraint((same,)))
        else:
            if now is not None:
                absent = [(Flag(present, False),)] if present else []
                statement.append(Constraint(((Bound(None, point, -now),), *absent)))
            wishes += [Wish((same,), priority=_MOVES)] * bool(same)
            if was is not None:
                costs.append(
                    CostRecord(Sum(Linear(((point, 1),), -was)).absolute(), None, _DISTANCE)
                )
                wishes += [Wish(((Flag(present),),), priority=_PRESENCE)] if present else []
        if was is None or not task or not task.end or (ended := old.get(task.end)) is None:
            continue
        # The change may be to this very end, so the old one is only wished for.
        if any(mode.least != mode.most for mode in task.modes):
            change = Linear(((task.end, 1), (point, -1)), was - ended)
            costs.append(CostRecord(Sum(change).absolute(), None, _LENGTH))
            if has_started and now is not None:
                past = _at(task.end, ended) if ended < now else (Bound(None, task.end, -now),)
                wishes.append(Wish((past,), priority=_PAST))
    statement.set_wishes_and_costs(wishes, costs)
    return mending


def _refining(problem: Problem, mending: Problem, found: Optimum) -> Problem:
    """The problem's own wishes and costs, under those of the mending, with its choice of moves."""
    refining, own = mending.copy(), stated(problem)
    statement, broken = stated(refining), set(found.broken)
    for label, wish in zip(labels_of(statement.wishes), statement.wishes, strict=True):
        if label not in broken:
            statement.append(Constraint(wish.disjuncts))
    above = own.priorities()[0] + 1
    costs = [c._replace(priority=c.priority + above) for c in statement.costs if c.total.peaks]
    statement.set_wishes_and_costs(own.wishes, [*costs, *own.costs])
    return refining


def _placing(mending: Problem, items: list[_Item], model: Model) -> Problem:
    """The new tasks as early as they fit, with all that is old held as in the model."""
    placing = without_wishes(mending).copy()
    statement, ends = stated(placing), []
    for item, settled in zip(items, _items(statement, model), strict=True):
        end = item.task and item.task.end
        if item.same:
            length = _at(end, model[end]) if end else ()
            statement.append(Constraint(((*settled.same, *length),)))
        elif item.task:
            ends.append((end or item.point, 1))
    statement.set_wishes_and_costs([], [CostRecord(Sum(Linear.of(ends, 0)))])
    return placing


def _shifts(items: list[_Item], model: Model) -> dict[str, Number]:
    shifts: dict[str, Number] = {}
    for name, point, task, was, same in items:
        is_there = not task or not task.present or model[task.present]
        shift = simplest(model[point] - was) if is_there and was is not None else 0
        flags = (each for each in same if isinstance(each, Flag))
        if shift or any(model[str(flag)] != value for flag, value in flags):
            shifts[name] = shift
    return shifts
