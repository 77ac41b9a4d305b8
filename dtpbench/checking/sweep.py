"""Checks tasks and resources as they were stated, by a sweep through time."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from functools import cache
from heapq import heappop, heappush
from itertools import combinations, pairwise
from typing import Any, NamedTuple

from dtpbench.model.literals import Bound
from dtpbench.model.notation import disjunction_text
from dtpbench.model.numbers import Number, decimal_text
from dtpbench.model.records import MAKESPAN, ResourceRecord, TaskRecord
from dtpbench.model.statement import Statement
from dtpbench.model.tasks.wording import period_text, range_text
from dtpbench.model.timing.clock import Clock, span_text, time_text
from dtpbench.support import limits

_MOST_NAMES = 6


class _Hold(NamedTuple):
    start: Number
    end: Number
    amount: Number
    task: str


def task_faults(statement: Statement, model: Mapping[str, Any]) -> list[str]:
    """The model must have a value of the right type for every point and flag."""
    found, clock = [], statement.clock
    holds = defaultdict(list)
    for task in statement.tasks.values():
        if task.end is not None and (fault := _own_fault(task, model, clock)):
            found.append(f"task {task.name}{_at(task.line)} {fault}")
        elif mode := task.mode_in(model):
            start, end = task.span_in(model)
            for name, amount in mode.uses if start < end else ():
                holds[name].append(_Hold(start, end, amount, task.name))
    has_pairs = cache(lambda: 0 < statement.implied_pairs() <= limits.MAX_EXPANSION)
    for name, resource in statement.resources.items():
        own = sorted(holds[name])
        faults = [*_overloads(resource, own, clock), *_closures(resource, own, clock)]
        if faults and has_pairs() and all(hold.amount == 1 for hold in own):
            found += _broken_pairs(statement, name, holds[name])
            continue
        if resource.has_changeovers and not faults:
            faults += _changeovers(resource, own, clock)
        found += [f"resource {name}{_at(resource.line)} {fault}" for fault in faults]
    return found


def violation(label: str, line: int | None, text: str) -> str:
    return f"constraint {label}{_at(line)} does not hold: {text[:200]}"


def _at(line: int | None) -> str:
    return f" (line {line})" if line else ""


def _broken_pairs(statement: Statement, machine: str, holds: list[_Hold]) -> Iterator[str]:
    """A job shop's overlaps, under the names that they have among its constraints."""
    for one, other in combinations(holds, 2):
        if one.start < other.end and other.start < one.end:
            a, b = statement.tasks[one.task], statement.tasks[other.task]
            orders = [(Bound(x.start, y.start, -x.modes[0].least),) for x, y in ((a, b), (b, a))]
            text = disjunction_text(tuple(orders), "")
            yield violation(f"{machine}_{a.name}_{b.name}", a.line, text)


def _own_fault(task: TaskRecord, model: Mapping[str, Any], clock: Clock | None) -> str | None:
    start, end = task.span_in(model)
    present = task.present is None or model[task.present]
    chosen = [mode for mode in task.modes if (model[mode.flag] if mode.flag else present)]
    if len(chosen) != present:
        return f"is {'present' if present else 'absent'} in {len(chosen)} of its modes"
    if start < 0:
        return f"starts at {time_text(start, clock)}, before {time_text(0, clock)}"
    if end < start:
        return f"ends at {time_text(end, clock)}, before it starts"
    if not present:
        return f"is in a plan whose {MAKESPAN} is below 0" if model[MAKESPAN] < 0 else None
    least, most, *_ = chosen[0]
    if end - start < least or (most is not None and end - start > most):
        return f"takes {span_text(end - start, clock)}, not {range_text(least, most, clock)}"
    if end > model[MAKESPAN]:
        return f"ends at {time_text(end, clock)}, after the {MAKESPAN}"
    return None


def _overloads(resource: ResourceRecord, holds: list[_Hold], clock: Clock | None) -> Iterator[str]:
    running: list[tuple[Number, Number, str]] = []
    load: Number = 0
    for start, end, amount, task in holds:
        while running and running[0][0] <= start:
            load -= heappop(running)[1]
        heappush(running, (end, amount, task))
        load += amount
        if load > resource.capacity:
            names = sorted(name for _, _, name in running[:_MOST_NAMES])
            yield (
                f"has a capacity of {decimal_text(resource.capacity)}, but at "
                f"{time_text(start, clock)} it must give {decimal_text(load)} to {', '.join(names)}"
                + ", ..."
                * (len(running) > _MOST_NAMES)
            )


def _closures(resource: ResourceRecord, holds: list[_Hold], clock: Clock | None) -> Iterator[str]:
    ahead = list(resource.closed[::-1])
    for start, end, _, task in holds if ahead else ():
        while ahead and ahead[-1][1] <= start:
            ahead.pop()
        if ahead and ahead[-1][0] < end:
            yield (
                f"is closed from {period_text(*ahead[-1], clock)}, "
                f"but {task} holds it from {period_text(start, end, clock)}"
            )


def _changeovers(
    resource: ResourceRecord, holds: list[_Hold], clock: Clock | None
) -> Iterator[str]:
    """One gap for all holds between any two once it does between neighbours."""
    by_task = {hold.task: hold for hold in holds}
    for first, second in resource.changeovers or pairwise(by_task):
        a, b, gap = by_task.get(first), by_task.get(second), resource.gap(first, second)
        if a and b and a.start < b.start < a.end + gap:
            yield (
                f"needs {span_text(gap, clock)} to change over from {first} to {second}, "
                f"but has {span_text(b.start - a.end, clock)}"
            )
