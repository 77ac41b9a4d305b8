"""Chooses the figures that suit a study, and draws them as embedded images."""

import base64
import io
import warnings
from collections.abc import Callable, Iterator
from functools import partial

from matplotlib.figure import Figure

from dtpbench.experiments import figures
from dtpbench.experiments.analysis.optima import minimizing
from dtpbench.experiments.analysis.runs import Runs, questions

_MAX_SCATTERS = 9
_SWEPT_COUNTERS = ("seconds", "checks", "nodes")


def pictures(study: Runs) -> list[tuple[str, str]]:
    """Captions and data addresses."""
    parts = questions(study)
    return [
        (f"{title}: {caption}" if len(parts) > 1 else caption, _image(partial(draw, runs)))
        for title, runs in parts.items()
        for caption, draw in _drawings(runs)
    ]


def _drawings(study: Runs) -> Iterator[tuple[str, Callable[..., object]]]:
    if study.empty:
        return
    if minimizing(study).any():
        yield "Mean gap against time", figures.gap_over_time
        yield "Instances proved within a time for each", figures.cactus
        return
    yield "Instances solved within a time for each", figures.cactus
    summary = study.summary().loc[study["backend"].unique()]
    best, *others = summary.sort_values(["solved", "par2"], ascending=[False, True]).index
    if others:
        yield "Performance profile", figures.performance_profile
    for other in others[:_MAX_SCATTERS]:
        yield f"{other} against {best}", partial(figures.scatter, x=best, y=other)
    # A median against the ratio means something only where instances share their ratios.
    if 3 <= study["ratio"].nunique() <= study["instance"].nunique() / 3:
        yield "Share of instances with a solution", figures.share_solvable
        for name in (name for name in _SWEPT_COUNTERS if name in study):
            yield f"Median {name} by ratio", partial(figures.counter_by_ratio, counter=name)


def _image(draw: Callable[..., object]) -> str:
    figure = Figure((5.6, 4.2), layout="constrained")
    buffer = io.BytesIO()
    # Such as for a character that the font lacks; the caption and the tables still show it.
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        draw(ax=figure.add_subplot())
        figure.savefig(buffer, format="png", dpi=150)
    return f"data:image/png;base64,{base64.b64encode(buffer.getvalue()).decode()}"
