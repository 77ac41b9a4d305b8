"""A table of runs, with its statistics."""

from collections.abc import Sequence

from dtpbench.experiments.analysis import statistics
from dtpbench.experiments.analysis.optima import minimizing
from dtpbench.experiments.analysis.table import Table


class Runs(Table):
    """What reports read of a study."""

    @property
    def unreadable(self) -> dict[str, str]:
        """The files that were left out, each with its error."""
        return dict(self.attrs.get("unreadable", {}))

    def faults(self) -> Table:
        """The runs with an invalid model, a disagreement or a contradicted expected answer."""
        faulty = self.loc[self["fault"].notna(), ["instance", "backend", "status", "fault"]]
        return Table(faulty.reset_index(drop=True))

    def summary(self, by: str | Sequence[str] = ()) -> Table:
        """Counts, median seconds and PAR-2 of each backend, within each group of columns `by`.

        The median is infinite where it falls on an unsolved run. Missing values form a group.
        Optimisers get the number proved, the mean gap and the mean primal integral. Runs that were
        asked different questions are grouped by `minimize` too.
        """
        keys = [by] if isinstance(by, str) else list(by)
        statistics.require_columns(self, *keys)
        if len(questions(self)) > 1:
            keys = ["minimize", *keys]
        # Every summary is by backend already.
        keys = [key for key in dict.fromkeys(keys) if key != "backend"]
        if not keys or self.empty:
            return Table(statistics.summary(self))
        return Table(statistics.grouped_summary(self, keys))

    def speedups(
        self, baseline: str, *, column: str = "seconds", confidence: float = 0.95
    ) -> Table:
        """The median over instances of the baseline's `column` divided by each backend's.

        The median is from `at_least` to `at_most`, which differ only if unsolved runs leave it
        open. `ci_low` and `ci_high` are its confidence interval, by the sign test. An instance is
        one pair, however often it was run: its median run counts.
        """
        return Table(statistics.speedups(self, baseline, column, confidence))


def questions(runs: Runs) -> dict[str, Runs]:
    """The runs by what they were asked, under a title."""
    if not (chosen := minimizing(runs)).any():
        return {"Yes or no": runs}
    parts = {} if chosen.all() else {"Yes or no": runs[~chosen]}
    for goal in runs.loc[chosen, "minimize"].unique():
        parts[f"Minimising {goal}"] = runs[runs["minimize"] == goal]
    return parts
