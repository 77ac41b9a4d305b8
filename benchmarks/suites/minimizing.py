"""Proving job shops optimal: `minimize` against CP-SAT with its own scheduling model."""

import sys
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from ortools.sat.python import cp_model

import dtpbench
from benchmarks.harness import Bench, Timing, suite, timed, versus

CHARGED = (
    "Each is timed on one thread, from the file to the proved optimum, without starting Python. "
    "CP-SAT has its no-overlap constraint."
)


def with_minimize(path: Path, limit: float) -> int | None:
    found = dtpbench.minimize(dtpbench.read(path), timeout=limit)
    return found.objective if found.optimal else None


def with_cpsat(path: Path, limit: float) -> int | None:
    lines = [line for line in path.read_text().splitlines() if line.partition("#")[0].strip()]
    jobs = [list(map(int, line.split())) for line in lines[1:]]
    horizon = sum(sum(job[1::2]) for job in jobs)
    model = cp_model.CpModel()
    makespan = model.new_int_var(0, horizon, "makespan")
    machines = defaultdict(list)
    for job in jobs:
        ready = 0
        for machine, duration in zip(job[::2], job[1::2], strict=True):
            start = model.new_int_var(0, horizon, "")
            machines[machine].append(model.new_fixed_size_interval_var(start, duration, ""))
            model.add(start >= ready)
            ready = start + duration
        model.add(makespan >= ready)
    for intervals in machines.values():
        model.add_no_overlap(intervals)
    model.minimize(makespan)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.max_time_in_seconds = limit
    # One worker is several times faster on job shops without the linear relaxation.
    solver.parameters.linearization_level = 0
    return solver.value(makespan) if solver.solve(model) == cp_model.OPTIMAL else None


@suite(needs_corpus=True)
def optima(bench: Bench) -> Iterator[str]:
    limit, timings = bench.limit(30), []
    shops = (row for row in bench.rows("optima.tsv") if row["jobs"] == row["machines"] == "10")
    for row in bench.sample(shops):
        for solver, prove in {"minimize": with_minimize, "cpsat": with_cpsat}.items():
            work = partial(prove, bench.corpus / row["file"], limit)
            found, seconds = bench.kept((solver, row["file"], limit), partial(timed, work))
            if found not in (None, int(row["optimum"])):
                sys.exit(f"{row['file']}: {solver} says {found}, the corpus {row['optimum']}")
            timings.append(Timing(solver, row["file"], None if found is None else seconds))
    yield versus("Proving 10 x 10 job shops optimal", timings, limit, charged=CHARGED)
