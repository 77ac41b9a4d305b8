"""Bars share a colour only where that says something, and no two groups get the same."""

import colorsys
from collections.abc import Hashable, Sequence

from dtpbench.charts.contents.items import Item
from dtpbench.charts.scene import BAR
from dtpbench.model.literals import Bound
from dtpbench.model.statement import Statement

# Light enough for black labels, and without the red of what is broken.
_PALETTE = (
    *(BAR, "#fdd0a2", "#b5e0ae", "#d2c6ea", "#fbf0a0", "#9fded6"),
    *("#f5c9df", "#d9c3a9", "#b9c4f5", "#dbe79c", "#cfd4d9", "#e9c46a"),
)
_GOLDEN_TURN = 0.381966


def colours_of(
    statement: Statement, items: Sequence[Item]
) -> tuple[dict[str, str], dict[str, str]]:
    """A colour for some items' names, and the key to them if they need one.

    The groups are a shop's jobs; or the values of a table's column such as `track`; or a few tasks,
    each for itself; or else the tasks that follow one another.
    """
    groups: dict[str, Hashable] = {item.name: item.job for item in items if item.job is not None}
    labelled = {} if groups else _categories(statement)
    if not (groups := groups or dict(labelled)):
        held = [item.name for item in items if item.resource]
        groups = {name: name for name in held} if len({*held}) <= len(_PALETTE) else {}
    groups = groups or _linked(statement)
    colours = {group: _colour(at) for at, group in enumerate(dict.fromkeys(groups.values()))}
    key = {value: colours[value] for value in labelled.values()}
    return {name: colours[group] for name, group in groups.items()}, key


def _colour(number: int) -> str:
    if number < len(_PALETTE):
        return _PALETTE[number]
    shade = colorsys.hls_to_rgb(number * _GOLDEN_TURN % 1, 0.68 + 0.07 * (number % 3), 0.6)
    return "#" + "".join(f"{round(255 * part):02x}" for part in shade)


def _categories(statement: Statement) -> dict[str, str]:
    """By the first extra column that sorts the tasks into a few kinds."""
    rows = statement.rows
    for heading in next(iter(rows.values())).extras if rows else ():
        values = {name: row.extras.get(heading) for name, row in rows.items()}
        kinds = {name: value or f"no {heading}" for name, value in values.items()}
        is_text = all(isinstance(kind, str) for kind in kinds.values())
        if is_text and 2 <= len({*kinds.values()}) <= min(len(_PALETTE), len(rows) // 2):
            return {name: str(kind) for name, kind in kinds.items()}
    return {}


def _linked(statement: Statement) -> dict[str, Hashable]:
    tasks = statement.tasks.values()
    owners = {point: task.name for task in tasks for point in (task.start, task.end) if point}
    neighbours: dict[str, list[str]] = {task.name: [] for task in tasks}
    for constraint in statement.constraints:
        match constraint.disjuncts:
            case [[Bound(str(x), str(y)), *_]] if x in owners and y in owners:
                neighbours[owners[x]].append(owners[y])
                neighbours[owners[y]].append(owners[x])
    # Tasks that stand alone are one group, and the first.
    groups: dict[str, Hashable] = {name: None for name, others in neighbours.items() if not others}
    for first in neighbours:
        pending = [first]
        for name in pending:
            if name not in groups:
                groups[name] = first
                pending += neighbours[name]
    return groups
