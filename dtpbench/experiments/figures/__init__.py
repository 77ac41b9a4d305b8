"""Matplotlib figures. Each draws on `ax`, or on new axes, and returns them."""

from dtpbench.charts.timeline import timeline
from dtpbench.experiments.figures.axes import style
from dtpbench.experiments.figures.gaps import gap_over_time
from dtpbench.experiments.figures.sweeps import counter_by_ratio, share_solvable
from dtpbench.experiments.figures.times import cactus, performance_profile, scatter

__all__ = [
    "cactus",
    "counter_by_ratio",
    "gap_over_time",
    "performance_profile",
    "scatter",
    "share_solvable",
    "style",
    "timeline",
]
