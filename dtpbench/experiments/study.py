"""The result of a comparison."""

from collections.abc import Sequence
from contextlib import closing
from typing import Any

import pandas as pd

from dtpbench.experiments import statistics
from dtpbench.experiments.database import Database
from dtpbench.experiments.loading import load_runs
from dtpbench.experiments.records import RESERVED_COLUMNS, TRAILING_COLUMNS
from dtpbench.experiments.table import Table
from dtpbench.files import PathLike, write_atomically


class Study(Table):
    """A data frame with one row for each run. A selection of its rows is a study too.

    Where `solved` is false, `seconds` and the counters are only what the run had reached.
    """

    @classmethod
    def open(cls, path: PathLike) -> "Study":
        """The current runs of a stored study, which may still be running."""
        with closing(Database(path, writing=False)) as database:
            return cls._load(database, None)

    @classmethod
    def _load(cls, database: Database, labels: Sequence[str] | None) -> "Study":
        with database.transaction(reading=True) as sql:
            runs = load_runs(sql, labels)
        study = cls(runs)
        study.attrs = runs.attrs
        return study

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

        The median is infinite where it falls on an unsolved run.
        """
        keys = [by] if isinstance(by, str) else list(by)
        statistics.require_columns(self, *keys)
        if not keys or self.empty:
            return Table(statistics.summary(self))
        groups = self.groupby(keys, dropna=False)
        return Table(pd.concat({key: statistics.summary(own) for key, own in groups}, names=keys))

    def speedups(
        self, baseline: str, *, column: str = "seconds", confidence: float = 0.95
    ) -> Table:
        """The median over instances of the baseline's `column` divided by each backend's.

        The median is from `at_least` to `at_most`, which differ only if unsolved runs leave it
        open. `ci_low` and `ci_high` are its confidence interval, by the sign test.
        """
        return Table(statistics.speedups(self, baseline, column, confidence))

    def report(self, path: PathLike) -> None:
        """Write one self-contained HTML page."""
        from dtpbench.experiments.report import page

        write_atomically(path, page(self))

    def _repr_html_(self) -> Any:
        plain = pd.DataFrame(self)
        if not RESERVED_COLUMNS.issubset(self.columns):
            return plain._repr_html_()  # type: ignore[operator]
        from dtpbench.experiments.report import overview

        return overview(self, plain.drop(columns=list(TRAILING_COLUMNS)))
