"""The chart that an answer shows of itself in Jupyter."""

from base64 import b64encode
from warnings import catch_warnings

from dtpbench.charts.drawing import image
from dtpbench.charts.timeline import scene_of
from dtpbench.errors import InputError
from dtpbench.model.problem import Problem, stated

_MOST_TASKS = 5000
_MOST_OTHER_POINTS = 60


def inline(problem: Problem, answer: object) -> str:
    """An image element, or nothing where there is nothing to draw, or too much."""
    tasks, points = len(stated(problem).tasks), len(stated(problem).points)
    if tasks > _MOST_TASKS or points > 2 * tasks + _MOST_OTHER_POINTS:
        return ""
    try:
        scene = scene_of(problem, answer)
    except InputError:
        return ""
    if not scene.boxes:
        return ""
    # The table below the chart has any letters that the font lacks.
    with catch_warnings(action="ignore", category=UserWarning):
        data = b64encode(image(scene, "png", dpi=96)).decode()
    return f'<img alt="timeline" style="max-width:100%" src="data:image/png;base64,{data}">'
