"""A schedule as a timeline."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from matplotlib import colormaps
from matplotlib.axes import Axes

from dtpbench.charts.canvas import literal, prepared
from dtpbench.errors import InputError, unknown_choice
from dtpbench.model.expressions import Point
from dtpbench.model.literals import Bound
from dtpbench.model.numbers import Number
from dtpbench.model.problem import Problem
from dtpbench.model.records import MAKESPAN
from dtpbench.solving.result import Result

Windows = Mapping[str, tuple[Number | None, Number | None]]

_START = re.compile(r"(.*[\W_])?start([\W_].*)?")
_OPERATION = re.compile(r"j(\d+)_o(\d+)")
_MACHINE = re.compile(r"m(\d+)_(j\d+_o\d+)_(j\d+_o\d+)")
_MAX_LABELLED_ROWS = 80


class _Item(NamedTuple):
    """A bar or, without an end, a single point."""

    row: str
    points: tuple[str, ...]
    start: float
    end: float | None = None
    job: int | None = None


def timeline(
    problem: Problem,
    schedule: Result | Mapping[str, Number | bool],
    *,
    bars: Mapping[str, tuple[str | Point, str | Point]] | None = None,
    windows: Windows | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw a result or a model, with a row for each bar and for each point outside a bar.

    `bars` maps a label to its start and end points; by default `lunch_start` pairs with
    `lunch_end`. A job shop gets a row for each machine. `windows`, as `dtpbench.windows` gives
    them, are drawn as whiskers, with an arrow where a point has no limit.
    """
    times = _times(problem, schedule)
    items = _operations(problem, times, by_machine=windows is None) if bars is None else []
    items += _bars(_named_pairs(times) if bars is None else bars, times)
    drawn = {point for item in items for point in item.points}
    items += [_Item(name, (name,), time) for name, time in times.items() if name not in drawn]
    # A job shop's rows keep their own order; the others follow in order of time.
    items.sort(key=lambda item: (0, 0) if item.job is not None else (1, item.start))
    rows = {row: y for y, row in enumerate(dict.fromkeys(item.row for item in items))}

    ax = prepared(ax, (8, 1.2 + 0.32 * min(len(rows), _MAX_LABELLED_ROWS)))
    ax.use_sticky_edges = False
    _draw_items(ax, items, rows)
    if windows is not None:
        _draw_windows(ax, items, rows, windows)
    labelled = list(rows)[:: 1 + len(rows) // _MAX_LABELLED_ROWS]
    ax.set_yticks([rows[row] for row in labelled], map(literal, labelled))
    ax.set(xlabel="time", ylim=(max(len(rows), 1) - 0.4, -0.6))
    return ax


def _times(problem: Problem, schedule: Result | Mapping[str, Number | bool]) -> dict[str, float]:
    model = schedule if isinstance(schedule, Mapping) else getattr(schedule, "model", None)
    if model is None:
        raise InputError("there is no schedule to draw: the result has no model")
    try:
        return {name: float(model[name]) for name in problem.point_names}
    except KeyError as error:
        raise InputError(f"the schedule has no time for point {error}") from None
    except OverflowError:
        raise InputError("the schedule's times are too large to draw") from None


def _named_pairs(times: Mapping[str, float]) -> dict[str, tuple[str, str]]:
    pairs = {}
    for name in times:
        if match := _START.fullmatch(name):
            before, after = match.groups("")
            if (end := f"{before}end{after}") in times:
                label = (before[:-1] + after).strip("_.- ")
                pairs[label if label and label not in pairs else f"{name} to {end}"] = (name, end)
    return pairs


def _bars(
    bars: Mapping[str, tuple[str | Point, str | Point]], times: Mapping[str, float]
) -> list[_Item]:
    items = []
    for label, pair in bars.items():
        start, end = (point.name if isinstance(point, Point) else point for point in pair)
        for name in (start, end):
            if name not in times:
                raise InputError(unknown_choice("point", name, times))
        items.append(_Item(label, (start, end), times[start], times[end]))
    return items


def _operations(problem: Problem, times: Mapping[str, float], by_machine: bool) -> list[_Item]:
    """A job shop's operations. Each lasts as long as the next step of its job has to wait."""
    found: dict[str, tuple[int, float]] = {}
    machines: dict[str, int] = {}
    for constraint in problem.constraints:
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
        _Item(row, (name,), times[name], times[name] + found[name][1], found[name][0])
        for name, row in rows.items()
    ]


def _draw_items(ax: Axes, items: list[_Item], rows: Mapping[str, int]) -> None:
    span = max((item.end or item.start for item in items), default=0)
    for item in items:
        y = rows[item.row]
        if item.end is None or (item.end == item.start and item.job is None):
            ax.plot(item.start, y, "D", color="#1f4e79", markersize=5, zorder=4)
            continue
        colour = "#9ecae1" if item.job is None else colormaps["Set3"](item.job % 12)
        ax.barh(y, item.end - item.start, 0.62, item.start, color=colour, edgecolor="#444", lw=0.6)
        if item.job is not None and item.end - item.start > 0.018 * span:
            middle = (item.start + item.end) / 2
            ax.text(middle, y, str(item.job), ha="center", va="center", fontsize="x-small")


def _draw_windows(ax: Axes, items: list[_Item], rows: Mapping[str, int], windows: Windows) -> None:
    limits = [float(end) for window in windows.values() for end in window if end is not None]
    limits += [time for item in items for time in (item.start, item.end) if time is not None]
    first, last = min(limits, default=0), max(limits, default=0)
    overhang = 0.04 * (last - first) or 1
    for item in items:
        offsets = (-0.13, 0.13) if len(item.points) == 2 else (0,)
        for point, offset in zip(item.points, offsets, strict=True):
            if point not in windows:
                continue
            earliest, latest = windows[point]
            left = first - overhang if earliest is None else float(earliest)
            right = last + overhang if latest is None else float(latest)
            y = rows[item.row] + offset
            ax.plot([left, right], [y, y], color="#d95f02", linewidth=1.2)
            for x, end, arrow in ((left, earliest, "<"), (right, latest, ">")):
                ax.plot(x, y, arrow if end is None else "|", color="#d95f02", markersize=5)
