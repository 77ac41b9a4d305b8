"""A study as the paper reads it: one figure for each solver, size and ratio."""

from collections.abc import Container
from typing import Any

import pandas as pd

from dtpbench.experiments.analysis.statistics import bounds
from dtpbench.experiments.paper.intervals import Interval

Cell = tuple[int, int]
Figures = dict[Cell, Interval]


class NotMeasured(Exception):
    """The study lacks the runs that a claim is about."""


class Measurements:
    def __init__(self, runs: pd.DataFrame) -> None:
        self._runs = runs

    def only(
        self, *, sizes: Container[int] | None = None, ratios: Container[int] | None = None
    ) -> "Measurements":
        runs = self._runs
        for column, wanted in (("n", sizes), ("ratio", ratios)):
            if wanted is not None:
                runs = runs[runs[column].isin([v for v in runs[column].unique() if v in wanted])]
        return Measurements(runs)

    def figures(self, solver: str, column: str = "checks") -> Figures:
        """Medians of checks, and means of nodes and of time, as in the paper's figures."""
        own = self._runs[self._runs["backend"] == solver]
        if own.empty:
            raise NotMeasured
        statistic = "mean" if column in ("nodes", "cpu_seconds") else "median"
        return _by_cell(bounds(own, column).groupby([own["n"], own["ratio"]]).agg(statistic))

    def factors(self, above: str, below: str, column: str = "checks") -> Figures:
        """One solver's figures divided by another's."""
        first, second = self.figures(above, column), self.figures(below, column)
        if not (shared := [cell for cell in first if cell in second]):
            raise NotMeasured
        return {cell: first[cell] / second[cell] for cell in shared}

    def curves(self, solver: str) -> dict[int, dict[int, Interval]]:
        """For each size, the median checks at each ratio."""
        curves: dict[int, dict[int, Interval]] = {}
        for (n, ratio), checks in self.figures(solver).items():
            curves.setdefault(n, {})[ratio] = checks
        return curves

    def percent_solvable(self) -> Figures:
        """An instance that no solver decided may be either."""
        runs = self._runs
        if runs.empty:
            raise NotMeasured
        known = pd.DataFrame({s: runs["solved"] & (runs["status"] == s) for s in ("sat", "unsat")})
        instances = known.groupby([runs["n"], runs["ratio"], runs["instance"]]).any()
        limits = pd.DataFrame({"low": instances["sat"], "high": ~instances["unsat"]})
        return _by_cell((100 * limits).groupby(level=["n", "ratio"]).mean())

    def with_screens_as_checks(self) -> "Measurements":
        if "screens" not in self._runs:
            raise NotMeasured
        checks = self._runs["checks"] + self._runs["screens"].fillna(0)
        return Measurements(self._runs.assign(checks=checks))


def _by_cell(limits: Any) -> Figures:
    rows = limits.itertuples(name=None)
    return {(int(n), int(ratio)): Interval(low, high) for (n, ratio), low, high in rows}
