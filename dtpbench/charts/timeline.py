"""A schedule as a timeline."""

import re
from collections.abc import Mapping
from itertools import accumulate
from typing import Any

from matplotlib import colormaps
from matplotlib.axes import Axes

from dtpbench.charts.canvas import literal, prepared
from dtpbench.charts.items import Item, operations, tasks
from dtpbench.errors import InputError, unknown_choice
from dtpbench.model.expressions import Point
from dtpbench.model.numbers import Number
from dtpbench.model.problem import Problem, stated
from dtpbench.solving.result import Result

Windows = Mapping[str, tuple[Number | None, Number | None]]

_START = re.compile(r"(.*[\W_])?start([\W_].*)?")
_MAX_LABELLED_ROWS = 80
_LANE = 0.62
# About as many small letters as fit across the picture.
_LETTERS_ACROSS = 110
_FEWEST_LETTERS = 6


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
    `lunch_end`. Tasks are drawn on a row for each resource. `windows`, as `dtpbench.windows` gives
    them, are whiskers on a row for each task, with an arrow where a point has no limit.
    """
    model = schedule if isinstance(schedule, Mapping) else getattr(schedule, "model", None)
    if model is None:
        raise InputError("there is no schedule to draw: the result has no model")
    times = _times(problem, model)
    items = _items(problem, model, times, bars, by_resource=windows is None)
    heights = {item.row: 1 + _LANE * (item.lanes - 1) for item in items}
    bottoms = zip(heights, accumulate(heights.values()), strict=True)
    rows = {row: bottom - (heights[row] + 1) / 2 for row, bottom in bottoms}
    total = sum(heights.values())

    ax = prepared(ax, (8, 1.2 + 0.32 * min(total, _MAX_LABELLED_ROWS)))
    ax.use_sticky_edges = False
    _draw_items(ax, items, rows)
    if windows is not None:
        _draw_windows(ax, items, rows, windows)
    elif bars is None:
        _draw_closures(ax, problem, rows, heights)
    labelled = list(rows)[:: 1 + len(rows) // _MAX_LABELLED_ROWS]
    ax.set_yticks([rows[row] for row in labelled], map(literal, labelled))
    ax.set(xlabel="time", ylim=(max(total, 1) - 0.4, -0.6))
    return ax


def _items(
    problem: Problem,
    model: Mapping[str, Any],
    times: Mapping[str, float],
    bars: Mapping[str, tuple[str | Point, str | Point]] | None,
    by_resource: bool,
) -> list[Item]:
    statement, items = stated(problem), []
    if bars is None:
        items = operations(statement, times, by_resource)
        try:
            items += tasks(statement, model, {item.points[0] for item in items}, by_resource)
        except (KeyError, StopIteration):
            raise InputError("the schedule does not give every task's presence and mode") from None
        of_tasks = {point for task in statement.tasks.values() for point in (task.start, task.end)}
        times = {name: time for name, time in times.items() if name not in of_tasks}
    items += _bars(_named_pairs(times) if bars is None else bars, times)
    drawn = {point for item in items for point in item.points}
    items += [Item(name, (name,), time) for name, time in times.items() if name not in drawn]
    # Resources keep their own order; the other rows follow in order of time.
    return sorted(items, key=lambda item: (0, 0) if item.group is not None else (1, item.start))


def _times(problem: Problem, model: Mapping[str, Any]) -> dict[str, float]:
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
) -> list[Item]:
    items = []
    for label, pair in bars.items():
        start, end = (point.name if isinstance(point, Point) else point for point in pair)
        for name in (start, end):
            if name not in times:
                raise InputError(unknown_choice("point", name, times))
        items.append(Item(label, (start, end), times[start], times[end]))
    return items


def _draw_items(ax: Axes, items: list[Item], rows: Mapping[str, float]) -> None:
    span = max((item.end or item.start for item in items), default=0)
    for item in items:
        y = rows[item.row] + _LANE * (item.lane - (item.lanes - 1) / 2)
        if item.end is None or (item.end == item.start and item.group is None):
            ax.plot(item.start, y, "D", color="#1f4e79", markersize=5, zorder=4)
            continue
        colour = "#9ecae1" if item.group is None else colormaps["Set3"](item.group % 12)
        width = item.end - item.start
        ax.barh(y, width, _LANE, item.start, color=colour, edgecolor="#444", lw=0.6)
        room = int(width * _LETTERS_ACROSS / span) if span > 0 else 0
        # An amount that is cut short would read as another.
        text = item.label if len(item.label) <= room else item.label.rsplit(" (", 1)[0]
        if text and room >= min(max(2, len(text)), _FEWEST_LETTERS):
            label = literal(text if len(text) <= room else f"{text[: room - 1]}…")
            ax.text(item.start + width / 2, y, label, ha="center", va="center", fontsize="x-small")


def _draw_closures(
    ax: Axes, problem: Problem, rows: Mapping[str, float], heights: Mapping[str, float]
) -> None:
    """They are cut to the times already drawn, as a calendar may run on for long."""
    first, last = ax.get_xlim()
    for name, resource in stated(problem).resources.items():
        for begin, end in resource.closed if name in rows else ():
            if begin < last and first < end:
                edges = [float(max(begin, first)), float(min(end, last))]
                top, bottom = rows[name] - heights[name] / 2, rows[name] + heights[name] / 2
                ax.fill_between(edges, top, bottom, fc="#eee", ec="#aaa", hatch="///", lw=0)
                ax.set_xlim(first, last)


def _draw_windows(ax: Axes, items: list[Item], rows: Mapping[str, float], windows: Windows) -> None:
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
