"""A schedule, or a conflict, as a timeline."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from matplotlib.axes import Axes

from dtpbench.charts.canvas import prepared
from dtpbench.charts.contents.conflict import conflict_scene
from dtpbench.charts.contents.items import Bars
from dtpbench.charts.contents.schedule import Windows, schedule_scene
from dtpbench.charts.drawing import draw, size_of
from dtpbench.charts.scene import Scene
from dtpbench.errors import InputError
from dtpbench.model.problem import Problem, stated
from dtpbench.model.values import on_clock
from dtpbench.planning.explaining.explanation import Explanation

if TYPE_CHECKING:
    from dtpbench.planning.minimizing.optimum import Optimum
    from dtpbench.solving.result import Result


def timeline(
    problem: Problem,
    schedule: "Result | Optimum | Explanation | Mapping[str, Any]",
    *,
    bars: Bars | None = None,
    windows: Windows | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Draw a result or a model, or the conflict of an explanation.

    Tasks are on a row for each resource. Other bars and points have a row each. `bars` maps a label
    to its start and end points; by default `lunch_start` pairs with `lunch_end`. `windows`, as
    `dtpbench.windows` gives them, are whiskers, with an arrow where a point has no limit.
    """
    scene = scene_of(problem, schedule, bars, windows)
    draw(scene, ax := prepared(ax, size_of(scene)))
    return ax


def scene_of(
    problem: Problem, answer: object, bars: Bars | None = None, windows: Windows | None = None
) -> Scene:
    if isinstance(answer, Explanation):
        return conflict_scene(problem, answer)
    model = answer if isinstance(answer, Mapping) else getattr(answer, "model", None)
    if model is None:
        raise InputError("there is no schedule to draw: the result has no model")
    return schedule_scene(problem, on_clock(model, stated(problem).clock), bars, windows)
