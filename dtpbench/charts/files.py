"""An answer as a file to send: a still picture or a page."""

import os
import warnings
from typing import Any

from dtpbench.charts.drawing import image
from dtpbench.charts.page import page
from dtpbench.charts.timeline import scene_of
from dtpbench.formats.tables.plans import cell_text, plan_rows
from dtpbench.model.problem import Problem, stated
from dtpbench.model.records import MAKESPAN
from dtpbench.model.timing.clock import time_text
from dtpbench.model.values import Model
from dtpbench.planning.minimizing.optimum import Optimum
from dtpbench.planning.slack import Windows, windows

# On a still picture, more whiskers than this would hide the bars.
_MOST_TASKS_WITH_WHISKERS = 20


def picture(
    problem: Problem, answer: Any, suffix: str, slack: Windows | None = None
) -> tuple[str | bytes, bool]:
    """The content for a schedule or a conflict, and whether the font lacked some of its letters."""
    tasks, model = stated(problem).tasks, getattr(answer, "model", None)
    has_room = suffix == ".html" or len(tasks) <= _MOST_TASKS_WITH_WHISKERS
    if slack is None and model is not None and tasks and has_room:
        if stated(problem).rows:
            # Where lateness was minimised, nothing has pulled the makespan in.
            model = {**model, MAKESPAN: max(task.span_in(model)[1] for task in tasks.values())}
        slack = windows(problem, model, hold=[MAKESPAN] * (MAKESPAN in model))
    scene = scene_of(problem, answer, windows=slack)
    if suffix == ".html":
        title = os.path.basename(problem.name or "")
        if model is None:
            words = str(answer).partition("\n")[2] if scene.boxes else ""
            return page(scene, title, f"There is no schedule: {scene.title}", words=words), False
        return page(scene, title, _summary(problem, answer), _rows(problem, model)), False
    with warnings.catch_warnings(record=True, action="always") as caught:
        content = image(scene, suffix[1:])
    return content, suffix == ".png" and any("Glyph" in str(each.message) for each in caught)


def _rows(problem: Problem, model: Model) -> list[list[str]]:
    header, rows = plan_rows(problem, model)
    rows.sort(key=lambda row: (row[1] is None, row[1]))
    return [header, *([cell_text(cell, with_offset=False) for cell in row] for row in rows)]


def _summary(problem: Problem, answer: Any) -> str:
    """For someone who is sent the page."""
    statement, model, parts = stated(problem), answer.model, []
    if ends := [t.span_in(model)[1] for t in statement.tasks.values() if t.mode_in(model)]:
        count = f"{len(ends):,} task{'s' * (len(ends) > 1)}"
        parts.append(f"{count}, ending at {time_text(max(ends), statement.clock)}.")
    dues = {name: row.due for name, row in statement.rows.items() if row.due is not None}
    if dues:
        late = sum(model[f"{name}.end"] > due for name, due in dues.items())
        parts.append(f"{late or 'None'} {'are' if late > 1 else 'is'} late.")
    if isinstance(answer, Optimum):
        if not statement.rows:
            parts.append(f"Result of the search: {answer}.")
        elif answer.optimal:
            parts.append(f"No plan {'has less weighted lateness' if dues else 'ends sooner'}.")
        else:
            parts.append("The search was stopped, so there may be a better plan.")
    return " ".join(parts)
