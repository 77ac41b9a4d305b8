"""Sets cdcl's optimiser against CP-SAT's, with both held to one and the same core.

All suites share one study, so no solver runs an instance twice at one limit, and a change to cdcl
repeats only cdcl's runs.
"""

import os
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import NamedTuple

import pandas as pd

import dtpbench
from benchmarks.harness.bench import Bench
from benchmarks.harness.tables import Timing, versus

US, PEER, WIDE_PEER = "cdcl", "cpsat", "cpsat:threads=8"


class Entry(NamedTuple):
    """A problem, with its published lower and upper bounds as text."""

    name: str
    problem: dtpbench.Problem
    known: tuple[str, str] = ("", "")


class Standing(NamedTuple):
    """What one side had at the limit. An `unsat` has an infinite bound, and no value."""

    value: float
    bound: float

    @property
    def proved(self) -> bool:
        return self.value == self.bound

    @property
    def has_schedule(self) -> bool:
        return self.value < float("inf")


class Duel(NamedTuple):
    name: str
    ours: Standing
    peers: Standing
    best: float | None

    def gap(self, side: Standing) -> float | None:
        """In percent, as a study's summary counts it."""
        return None if self.best is None else 100 * min(1, side.value / self.best - 1)


@contextmanager
def one_core() -> Iterator[None]:
    """Threads and processes started inside inherit the core."""
    if not hasattr(os, "sched_setaffinity"):
        sys.exit("these benchmarks hold the solvers to one core, which needs Linux")
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(allowed)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, allowed)


def minimized(
    bench: Bench, entries: Sequence[Entry], backends: Sequence[str], limit: float
) -> pd.DataFrame:
    """Every run that the study has of these entries at this limit. A fault ends the benchmark."""
    out = bench.out / "optimizers.study"
    problems = {entry.name: entry.problem for entry in entries}
    best = {entry.name: entry.known for entry in entries}
    with one_core():
        dtpbench.compare(problems, backends, minimize=True, best=best, timeout=limit, out=out)
    study = dtpbench.Study.open(out)
    runs = study[study["instance"].isin(problems) & (study["timeout"] == limit)]
    wrong = runs["fault"].notna() | runs["outcome"].isin(["crash", "error"])
    if (wrong := wrong & runs["backend"].isin(backends)).any():
        sys.exit(runs.loc[wrong, ["instance", "backend", "status", "fault", "cause"]].to_string())
    return runs


def against_peers(
    bench: Bench, entries: Sequence[Entry], limit: float, ours: Mapping[str, Standing] | None = None
) -> list[Duel]:
    """The peer has the better value and the better bound of one worker and eight.

    `ours` has cdcl's results where they were measured another way.
    """
    runs = minimized(bench, entries, [PEER] if ours else [US, PEER], limit)
    # Eight workers cannot better a proof.
    proved = set(runs.loc[runs["solved"] & (runs["backend"] == PEER), "instance"])
    if unproved := [entry for entry in entries if entry.name not in proved]:
        more = minimized(bench, unproved, [WIDE_PEER], limit)
        runs = pd.concat([runs[runs["instance"].isin(proved)], more])
    duels = []
    for name, _, (_, upper) in entries:
        own = runs[runs["instance"] == name]
        us = ours[name] if ours else _standing(own[own["backend"] == US])
        peers = _standing(own[own["backend"] != US])
        best = min(us.value, peers.value, float(upper) if upper[:1].isdigit() else float("inf"))
        if max(us.bound, peers.bound) > best:
            sys.exit(f"{name}: a bound is above the value {best}: cdcl {us}, CP-SAT {peers}")
        duels.append(Duel(name, us, peers, best if best < float("inf") else None))
    return duels


def _standing(runs: pd.DataFrame) -> Standing:
    if (runs["status"] == "unsat").any():
        return Standing(float("inf"), float("inf"))
    value = min(runs["objective"].dropna(), default="inf")
    return Standing(float(value), float(max(runs["bound"].dropna(), default="-inf")))


def proving(bench: Bench, title: str, entries: Sequence[Entry], limit: float) -> str:
    """The times to a proved optimum, against CP-SAT on one worker."""
    limit = bench.limit(limit)
    runs = minimized(bench, bench.sample(entries), [US, PEER], limit)
    timings = [
        Timing(backend, run.instance, run.seconds if run.solved else None)
        for backend in (US, PEER)
        for run in runs[runs["backend"] == backend].itertuples()
    ]
    charged = (
        "Each is timed on the same core, from the stated problem to the proved optimum. "
        "CP-SAT has one worker and its own scheduling model."
    )
    return versus(title, timings, limit, charged=charged)
