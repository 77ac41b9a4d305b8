"""What a timeline draws for a problem's tasks."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from heapq import heappop, heappush
from typing import Any, NamedTuple

from dtpbench.model.literals import Bound
from dtpbench.model.records import MAKESPAN
from dtpbench.model.statement import Statement

_OPERATION = re.compile(r"j(\d+)_o(\d+)")
_MACHINE = re.compile(r"m(\d+)_(j\d+_o\d+)_(j\d+_o\d+)")


class Item(NamedTuple):
    """A bar or, without an end, a single point. Bars of a `group` share a colour.

    A row is divided into `lanes` where its bars overlap.
    """

    row: str
    points: tuple[str, ...]
    start: float
    end: float | None = None
    group: int | None = None
    label: str = ""
    lane: int = 0
    lanes: int = 1


def operations(statement: Statement, times: Mapping[str, float], by_machine: bool) -> list[Item]:
    """A job shop's, be they tasks or only constraints. Each lasts until its job may go on."""
    found: dict[str, tuple[int, float]] = {}
    machines: dict[str, int] = {}
    for task in statement.tasks.values() if statement.pairs_at is not None else ():
        for name, _ in task.modes[0].uses:
            if numbered := re.fullmatch(r"m(\d+)", name):
                machines[task.name] = int(numbered[1])
    for constraint in statement.constraints:
        if shared := _MACHINE.fullmatch(constraint.name or ""):
            machines[shared[2]] = machines[shared[3]] = int(shared[1])
        match constraint.disjuncts:
            case [[Bound(str(x), y, limit)]] if step := _OPERATION.fullmatch(x):
                if y in (MAKESPAN, f"j{step[1]}_o{int(step[2]) + 1}"):
                    found.setdefault(x, (int(step[1]), -float(limit)))
    rows = {name: name for name in found}
    if by_machine and found.keys() <= machines.keys():
        rows = {
            name: f"machine {machines[name]}" for name in sorted(found, key=machines.__getitem__)
        }
    elif by_machine:
        rows = {name: f"job {job}" for name, (job, _) in found.items()}
    return [
        Item(row, (name,), times[name], times[name] + takes, job, str(job))
        for name, row in rows.items()
        for job, takes in [found[name]]
    ]


def tasks(
    statement: Statement, model: Mapping[str, Any], skipped: set[str], by_resource: bool
) -> list[Item]:
    """The present tasks, on each resource that they hold or else on a row of their own."""
    held: dict[str, list[Item]] = defaultdict(list)
    alone = []
    for number, task in enumerate(statement.tasks.values()):
        if task.start in skipped or (mode := task.mode_in(model)) is None:
            continue
        start, end = map(float, task.span_in(model))
        points = (task.start, task.end) if task.end else (task.start,)
        if not (by_resource and mode.uses and start < end):
            row = f"{task.name} (task)" if task.name in statement.resources else task.name
            alone.append(Item(row, points, start, end))
            continue
        step = _OPERATION.fullmatch(task.name)
        group, label = (int(step[1]), step[1]) if step else (number, task.name)
        for name, amount in mode.uses:
            text = label + f" ({float(amount):g})" * (amount != 1)
            held[name].append(Item(name, points, start, end, group, text))
    return [item for name in statement.resources for item in _in_lanes(held[name])] + alone


def _in_lanes(items: list[Item]) -> Iterator[Item]:
    busy: list[tuple[float, int]] = []
    free: list[int] = []
    placed = []
    for item in sorted(items, key=lambda item: item.start):
        while busy and busy[0][0] <= item.start:
            heappush(free, heappop(busy)[1])
        lane = heappop(free) if free else len(busy)
        heappush(busy, (item.end or 0, lane))
        placed.append((item, lane))
    return (item._replace(lane=lane, lanes=len(busy) + len(free)) for item, lane in placed)
