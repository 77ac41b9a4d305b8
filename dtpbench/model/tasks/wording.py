"""Tasks and resources as people read them, in the notation of `.dtp` files."""

import json
from collections.abc import Callable, Iterable

from dtpbench.model.notation import name_text
from dtpbench.model.numbers import Number, decimal_text
from dtpbench.model.records import Mode, ResourceRecord, TaskRecord
from dtpbench.model.timing.clock import Clock, span_text, time_text


def task_text(task: TaskRecord, clock: Clock | None = None) -> str:
    """What follows the task's name."""
    place = f"at {name_text(task.start)} " if task.end is None else ""
    modes = " or ".join(_mode_text(mode, clock) for mode in task.modes)
    return place + "optional " * bool(task.present) + modes


def resource_text(resource: ResourceRecord, clock: Clock | None = None) -> str:
    """What follows the resource's name, but for the changeovers between given tasks."""
    text = f"capacity {decimal_text(resource.capacity)}"
    if resource.changeover:
        text += f" changeover {span_text(resource.changeover, clock)}"
    if calendar := resource.calendar:
        text += f" hours {json.dumps(calendar.hours, ensure_ascii=False)}"
        text += f" holidays {', '.join(map(str, calendar.holidays))}" * bool(calendar.holidays)
        text += f" until {time_text(calendar.until, clock)}"
    if closed := (calendar or resource).closed:
        text += f" closed {', '.join(period_text(*period, clock) for period in closed)}"
    return text


def period_text(begin: Number, end: Number, clock: Clock | None) -> str:
    return f"{time_text(begin, clock)} to {time_text(end, clock)}"


def range_text(least: Number, most: Number | None, clock: Clock | None = None) -> str:
    if least == most:
        return span_text(least, clock)
    return f"{span_text(least, clock)} to {'inf' if most is None else span_text(most, clock)}"


def uses_text(uses: Iterable[tuple[str, Number]], name: Callable[[str], str] = name_text) -> str:
    return ", ".join(f"{decimal_text(n)} " * (n != 1) + name(each) for each, n in uses)


def _mode_text(mode: Mode, clock: Clock | None) -> str:
    uses = f" uses {uses_text(mode.uses)}" * bool(mode.uses)
    return f"takes {range_text(mode.least, mode.most, clock)}{uses}"
