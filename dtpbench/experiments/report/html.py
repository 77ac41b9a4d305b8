"""Fills the templates, which escape every value."""

from typing import Any

import jinja2
import pandas as pd

from dtpbench.experiments.analysis.headers import HEADERS
from dtpbench.experiments.analysis.runs import Runs
from dtpbench.experiments.analysis.table import Table

# The page has these once for each backend, or not at all.
_NOT_PER_RUN = ["timeout", "memory_mib", "version", "options", "sha256", "machine", "solved"]
_MAX_FAULTS = 1000
_OVERVIEW_ROWS = 5
_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader(__package__, "."),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def page(study: Runs) -> str:
    from dtpbench.experiments.report.pictures import pictures

    summary = study.summary()
    backends = summary.index.intersection(study["backend"].unique().tolist())
    baseline = summary.loc[backends, "solved"].idxmax() if len(backends) > 1 else None
    setups = study[["backend", "version", "options", "timeout", "memory_mib"]].drop_duplicates()
    unreadable = Table(study.unreadable.items(), columns=["file", "error"])
    runs = _informative(study.drop(columns=[*_NOT_PER_RUN, "verified"])).rename(columns=HEADERS)
    # A `<` could close the script element that holds the data.
    data = runs.to_json(orient="split", index=False, double_precision=7).replace("<", r"\u003c")
    return _TEMPLATES.get_template("page.html").render(
        **_shared(study, _MAX_FAULTS),
        summary=_shown(summary),
        baseline=baseline,
        speedups=baseline and _shown(study.speedups(str(baseline))),
        pictures=pictures(study),
        setups=_shown(setups),
        machines=_shown(Table(study.attrs.get("machines", []))),
        unreadable=_shown(unreadable),
        data=data,
    )


def overview(study: Runs, runs: pd.DataFrame) -> str:
    return _TEMPLATES.get_template("overview.html").render(
        **_shared(study, _OVERVIEW_ROWS),
        summary=_shown(study.summary()),
        runs=_shown(_informative(runs).head(_OVERVIEW_ROWS)),
    )


def _shared(study: Runs, most_faults: int) -> dict[str, Any]:
    faults = study.faults()
    return {
        "run_count": len(study),
        "instance_count": study["instance"].nunique(),
        "fault_count": len(faults),
        "faults": _shown(faults.head(most_faults)),
    }


def _informative(runs: pd.DataFrame) -> pd.DataFrame:
    """Without the columns that hold nothing, or only zeros."""
    runs = runs.dropna(axis="columns", how="all")
    numbers = runs.select_dtypes("number")
    return runs.drop(columns=numbers.columns[~numbers.any()])


def _shown(frame: pd.DataFrame) -> dict[str, Any]:
    table = Table(frame)._for_people()
    header, *rows = table._cells()
    return {"header": header, "rows": rows, "numeric": table._numeric()}
