"""The result of a comparison."""

from collections.abc import Sequence
from contextlib import closing
from typing import Any

import pandas as pd

from dtpbench.experiments.analysis.loading import load_runs
from dtpbench.experiments.analysis.runs import Runs
from dtpbench.experiments.storing.database import Database
from dtpbench.experiments.storing.records import RESERVED_COLUMNS, TRAILING_COLUMNS
from dtpbench.support.files import PathLike, write_atomically


class Study(Runs):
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

    def report(self, path: PathLike) -> None:
        """Write one self-contained HTML page."""
        from dtpbench.experiments.report import page

        write_atomically(path, page(self))

    def _repr_html_(self) -> Any:
        if not RESERVED_COLUMNS.issubset(self.columns):
            return super()._repr_html_()
        from dtpbench.experiments.report import overview

        return overview(self, pd.DataFrame(self).drop(columns=list(TRAILING_COLUMNS)))
