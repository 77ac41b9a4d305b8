"""Reads a study's current runs into a data frame."""

import json
from collections.abc import Sequence
from sqlite3 import Connection
from typing import Any

import pandas as pd

from dtpbench.experiments.analysis.crosscheck import cross_check
from dtpbench.experiments.analysis.optima import judged
from dtpbench.experiments.storing.records import (
    LEADING_COLUMNS,
    OPTIMUM_COLUMNS,
    RESERVED_COLUMNS,
    SIZE_COLUMNS,
    TRAILING_COLUMNS,
)

_CHUNK = 2000
_RUNS = """
    SELECT current.name AS instance, backend, status, outcome, cause, seconds, read_seconds,
        translate_seconds, verify_seconds, cpu_seconds, peak_mib, n, m, expected, timeout,
        memory_mib, version, options, NULLIF(horizon, '') AS horizon, sha256,
        runs.machine, NULLIF(current.goal, '') AS minimize, lower, upper, objective, bound,
        improvements, proof, parameters, counters
    FROM {source}
    JOIN runs ON runs.instance = current.instance AND runs.setup = current.setup
    JOIN instances ON instances.id = current.instance
    JOIN setups ON setups.id = current.setup
    ORDER BY {order}, current.rowid
"""
_UNREADABLE = """
    SELECT DISTINCT current.name, error
    FROM {source} JOIN instances ON instances.id = current.instance
    WHERE error IS NOT NULL ORDER BY {order}
"""
_WHOLE = {"source": "current", "order": "current.instance"}
_ASKED = {
    "source": "asked CROSS JOIN current "
    "ON current.name = asked.name AND current.instance = asked.instance",
    "order": "asked.rowid",
}
_MEASURES = ["seconds", "read_seconds", "translate_seconds", "verify_seconds", "cpu_seconds"]
_NUMBERS = [*_MEASURES, "peak_mib", "timeout", "memory_mib", "n", "m"]


def load_runs(sql: Connection, labels: Sequence[str] | None) -> pd.DataFrame:
    """All the current runs or, given `labels`, those that this connection's command asked for."""
    scope = _WHOLE if labels is None else _ASKED
    runs, parameters, counters = _read(sql, _RUNS.format_map(scope))
    machines = {id_: json.loads(facts) for id_, facts in sql.execute("SELECT * FROM machines")}
    used = [machines[each] for each in runs["machine"].unique()]
    runs["machine"] = runs["machine"].map({id_: each["host"] for id_, each in machines.items()})
    runs["ratio"] = runs["m"] / runs["n"].where(runs["n"] > 0)
    runs["solve_seconds"] = runs["seconds"] - runs["translate_seconds"]
    # Before other backends' runs are left out: their stored answers are evidence too.
    runs = _checked(runs)
    optimum_columns = [name for name in OPTIMUM_COLUMNS if name in runs]
    if runs["proof"].notna().any():
        optimum_columns.append("proof")
    else:
        del runs["proof"]

    extras = []
    for name, column in parameters.items():
        name = f"parameter_{name}" if name in optimum_columns else name
        runs[name] = column.fillna(runs[name]) if name in SIZE_COLUMNS else column
        extras += [] if name in SIZE_COLUMNS else [name]
    for name, column in counters.items():
        taken = name in RESERVED_COLUMNS or name in runs
        extras.append(f"stats_{name}" if taken else name)
        runs[extras[-1]] = column
    for name in ["n", "m", *extras]:
        runs[name] = _whole_again(runs[name])
    runs = runs[[*LEADING_COLUMNS, *optimum_columns, *SIZE_COLUMNS, *extras, *TRAILING_COLUMNS]]
    if labels is not None and not (asked := runs["backend"].isin(labels)).all():
        runs = runs[asked].reset_index(drop=True)
    runs.attrs = {"machines": used, "unreadable": dict(sql.execute(_UNREADABLE.format_map(scope)))}
    return runs


def _checked(stored: pd.DataFrame) -> pd.DataFrame:
    """With what the cross-checks add. Only runs that were asked the same question are compared."""
    minimizing = stored["minimize"].notna()
    runs = stored.drop(columns=["minimize", "lower", "upper", "objective", "bound", "improvements"])
    if not minimizing.any():
        cross_check(runs)
        return runs
    parts = [runs[minimizing].join(judged(stored[minimizing]))]
    if not minimizing.all():
        parts.append(runs[~minimizing].copy())
        cross_check(parts[-1])
    return pd.concat(parts).sort_index()


def _read(sql: Connection, query: str) -> tuple[pd.DataFrame, ...]:
    """The runs, their parameters and their counters, in chunks to keep memory near their size."""
    cursor = sql.execute(query)
    columns = [column[0] for column in cursor.description][:-2]
    shared: dict[str, str] = {}
    chunks: list[list[pd.DataFrame]] = []
    while (rows := cursor.fetchmany(_CHUNK)) or not chunks:
        cells = [[shared.setdefault(c, c) if type(c) is str else c for c in r[:-2]] for r in rows]
        runs = pd.DataFrame(cells, columns=columns).astype(dict.fromkeys(_NUMBERS, float))
        chunks.append([runs, _expand([r[-2] for r in rows]), _expand([r[-1] for r in rows])])
    parts = zip(*chunks, strict=True)
    return tuple(pd.concat(part, ignore_index=True).infer_objects() for part in parts)


def _whole_again(column: "pd.Series[Any]") -> "pd.Series[Any]":
    """Missing values turn counts into floats, which would be exported as `12.0`."""
    if column.dtype != float:
        return column
    known = column.dropna()
    if not ((known % 1 == 0) & (known.abs() < 2**63)).all():
        return column
    return column.astype("Int64" if column.hasnans else "int64")


def _expand(objects: list[Any]) -> pd.DataFrame:
    return pd.DataFrame(json.loads(f"[{','.join(objects)}]"), index=range(len(objects)))
