"""The experiment of Oddi's paper: running it, its figures, and its claims beside the data."""

from dtpbench.experiments.paper.experiment import run
from dtpbench.experiments.paper.plots import figure3, figure4
from dtpbench.experiments.paper.verdicts import claims

__all__ = ["claims", "figure3", "figure4", "run"]
