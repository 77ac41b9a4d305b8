"""Prints a study for `compare` and `report`."""

import sys
import textwrap
from typing import Any

import pandas as pd
import rich.box
import rich.table
from rich.console import Console
from rich.text import Text

from dtpbench.experiments.analysis.headers import GAP_NOTE
from dtpbench.experiments.analysis.optima import minimizing
from dtpbench.experiments.analysis.runs import Runs, questions
from dtpbench.experiments.analysis.table import Table, cell_text
from dtpbench.experiments.storing.records import CHECKED
from dtpbench.model.numbers import decimal_text, exact
from dtpbench.support.display import printable

_MAX_INSTANCES = 60
_MAX_FAILURES = 10


def print_study(study: Runs) -> None:
    """Tables go to standard output, and what went wrong to standard error."""
    instances = study["instance"].nunique()
    for title, runs in questions(study).items():
        if minimizing(study).any():
            print(f"{printable(title)}\n")
        if 0 < runs["instance"].nunique() <= _MAX_INSTANCES:
            _print_table(_by_instance(runs))
        _print_table(runs.summary()._for_people())
    if minimizing(study).any():
        print(textwrap.fill(GAP_NOTE, 100))
    faults = study.faults()
    proofs = f", checked proofs: {(study['proof'] == CHECKED).sum()}" if "proof" in study else ""
    print(f"instances: {instances}, runs: {len(study)}, faults: {len(faults)}{proofs}", flush=True)

    for error in study.unreadable.values():
        _complain(f"unreadable: {error}")
    failed = study[study["outcome"].isin(["crash", "error", "memory", "gave up"])]
    for run in failed.head(_MAX_FAILURES).itertuples():
        cause = cell_text(run.cause)[:240]
        _complain(f"{run.outcome}: {run.backend} on {run.instance}: {cause}")
    if len(failed) > _MAX_FAILURES:
        _complain(f"and {len(failed) - _MAX_FAILURES} more failed runs; a report has their causes")
    for run in faults.itertuples():
        _complain(f"FAULT: {run.backend} on {run.instance}: {run.fault}")


def _by_instance(study: Runs) -> Table:
    cells: dict[object, dict[object, str]] = {}
    for run, minimized in zip(study.itertuples(), minimizing(study), strict=True):
        text = str(run.outcome)
        if minimized and pd.notna(run.objective):
            text = _standing(run)
        elif run.status != "unknown":
            text = f"{run.status}{'?' * (run.outcome == 'unverified')} {run.seconds:.4f} s"
        cells.setdefault(run.instance, {})[run.backend] = (
            text if pd.isna(run.fault) else f"! {text}"
        )
    return Table(list(cells.values()), pd.Index(cells, name="instance"))


def _standing(run: Any) -> str:
    value = decimal_text(exact(run.objective))
    if run.outcome == "solved":
        return f"{run.status} {value} {run.seconds:.4f} s"
    bound = f", at least {decimal_text(exact(run.bound))}" if pd.notna(run.bound) else ""
    return value + bound + ("" if run.outcome == "timeout" else f" ({run.outcome})")


def _print_table(table: Table) -> None:
    header, *rows = table._cells()
    shown = rich.table.Table(
        box=rich.box.SIMPLE_HEAD, show_edge=False, pad_edge=False, padding=(0, 1, 0, 0)
    )
    for position, title in enumerate(header):
        shown.add_column(Text(title), justify="right" if position else "left")
    for row in rows:
        shown.add_row(*map(Text, row))
    # Wide enough never to cut a name short, and captured because Rich exits on a closed pipe.
    console = Console(width=100_000)
    with console.capture() as capture:
        console.print(shown)
    print(capture.get())


def _complain(message: str) -> None:
    print(f"dtpbench: {printable(message)}", file=sys.stderr)
