"""Tasks and resources as CP-SAT's intervals, no-overlap and cumulative constraints."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from ortools.sat.python import cp_model

from dtpbench.plugin import LoweredLiteral, LoweredResource, LoweredTask, NormalForm


class _Use(NamedTuple):
    """`size` is a number or a variable. `when` is a literal, or `None` for always."""

    task: int
    start: Any
    size: Any
    end: Any
    when: Any
    amount: int
    interval: cp_model.IntervalVar


def fixed_length(task: LoweredTask) -> int | None:
    first = task.modes[0]
    return first.least if all(m.least == m.most == first.least for m in task.modes) else None


class TaskModel:
    """The end of a task of fixed length must be its start plus that length already."""

    def __init__(
        self,
        model: cp_model.CpModel,
        times: Sequence[Any],
        literal: Callable[[LoweredLiteral], cp_model.LiteralT],
        span: int,
    ) -> None:
        self._model, self._times, self._literal, self._span = model, times, literal, span
        self._uses: dict[int, list[_Use]] = defaultdict(list)

    def add(self, form: NormalForm, check: Callable[[], None]) -> None:
        for number, task in enumerate(form.tasks):
            check()
            self._add_task(number, task)
        for number, uses in self._uses.items():
            check()
            self._add_resource(form.resources[number], uses)
            self._add_listed_changeovers(form.resources[number], uses, check)

    def _add_task(self, number: int, task: LoweredTask) -> None:
        start, modes = self._times[task.start], task.modes
        chosen: list[Any] = [mode.when and self._literal(mode.when) for mode in modes]
        if modes[0].when:
            self._model.add_exactly_one(chosen)
        if (size := fixed_length(task)) is None and task.end is not None:
            end = self._times[task.end]
            size = self._size(task, chosen)
            self._model.add(start + size == end)
        else:
            end = start + size
        # What every mode needs goes on the task's own interval, which is there from the outset.
        common = [claim for claim in modes[0].uses if all(claim in mode.uses for mode in modes)]
        self._claim(number, common, start, size, end, None)
        for mode, when in zip(modes, chosen, strict=True):
            own = [claim for claim in mode.uses if claim not in common]
            if mode.least == mode.most:
                self._claim(number, own, start, mode.least, start + mode.least, when)
            else:
                self._claim(number, own, start, size, end, when)

    def _size(self, task: LoweredTask, chosen: list[Any]) -> Any:
        ranges = [[m.least, self._span if m.most is None else m.most] for m in task.modes]
        # The constraints below rule out an empty range, which a domain may not be.
        domain = cp_model.Domain.from_intervals([[low, max(low, high)] for low, high in ranges])
        size = self._model.new_int_var_from_domain(domain, "")
        for (low, high), when in zip(ranges, chosen, strict=True):
            self._model.add_linear_constraint(size, low, high).only_enforce_if(_given(when))
        return size

    def _claim(
        self, task: int, claims: list[tuple[int, int]], start: Any, size: Any, end: Any, when: Any
    ) -> None:
        if claims:
            interval = self._interval(start, size, end, when)
            for resource, amount in claims:
                self._uses[resource].append(_Use(task, start, size, end, when, amount, interval))

    def _interval(self, start: Any, size: Any, end: Any, when: Any) -> cp_model.IntervalVar:
        if when is None:
            return self._model.new_interval_var(start, size, end, "")
        return self._model.new_optional_interval_var(start, size, end, when, "")

    def _add_resource(self, resource: LoweredResource, uses: list[_Use]) -> None:
        intervals, amounts = [use.interval for use in uses], [use.amount for use in uses]
        intervals += [self._interval(a, b - a, b, None) for a, b in resource.closed]
        amounts += [resource.capacity] * len(resource.closed)
        if gap := resource.changeover:
            # A changeover may run while the resource is closed, so closures are kept apart.
            self._model.add_no_overlap(
                self._interval(use.start, use.size + gap, use.end + gap, use.when) for use in uses
            )
            if not resource.closed:
                return
        if sum(sorted(amounts)[:2]) > resource.capacity:
            self._model.add_no_overlap(intervals)
        else:
            self._model.add_cumulative(intervals, amounts, resource.capacity)

    def _add_listed_changeovers(
        self, resource: LoweredResource, uses: list[_Use], check: Callable[[], None]
    ) -> None:
        """They hold between any two tasks, so a circuit, which links neighbours, would not do."""
        gaps = resource.changeovers
        by_task = defaultdict(list)
        for use in uses if gaps else ():
            by_task[use.task].append(use)
        for first, second in sorted({(min(pair), max(pair)) for pair in gaps}):
            check()
            for a, b in ((a, b) for a in by_task[first] for b in by_task[second]):
                order = self._model.new_bool_var("")
                for early, late, so in ((a, b, order), (b, a, ~order)):
                    waits = early.end + gaps.get((early.task, late.task), 0) <= late.start
                    self._model.add(waits).only_enforce_if(_given(so, a.when, b.when))


def _given(*literals: Any) -> list[Any]:
    return [each for each in literals if each is not None]
