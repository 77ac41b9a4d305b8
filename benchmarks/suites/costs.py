"""Wishes, costs and re-planning, against the best of Z3's optimiser and CP-SAT.

The four suites take about eleven minutes together, most of them the peers' timeouts.
"""

import math
import sys
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import pairwise
from random import Random
from typing import Any, NamedTuple

import pandas as pd

import dtpbench
from benchmarks.harness import Bench, Timing, suite, table, timed, versus
from benchmarks.harness.optimizers import PEER, US, WIDE_PEER, Entry, minimized, one_core
from benchmarks.suites.shops import derived, published, routes
from dtpbench.generators import random_wishes

LIMIT = 10
PEERS = ("z3", PEER, WIDE_PEER)
BEST_PEER = "best peer"
_SAME_CORE = (
    "All run on one and the same core, from the stated problem. The best peer is, for each "
    "instance, the best of Z3's optimiser and CP-SAT with one worker or eight."
)


class Score(NamedTuple):
    """The value at the limit, and the seconds to a proof; each infinite if there was none."""

    value: float
    seconds: float


def late_shop(jobs: int, machines: int, seed: int) -> Entry:
    """Each job is due at 1.3 times its work. A fifth weigh 4, a fifth 1, and the rest 2."""
    plan, draws = dtpbench.Problem("integer"), Random(f"late {jobs} {machines} {seed}")
    resources = [plan.resource(f"m{machine}") for machine in range(machines)]
    for job, route in enumerate(routes(jobs, machines, draws)):
        chain = [
            plan.task(f"j{job}_o{step}", duration, resources[machine])
            for step, (machine, duration) in enumerate(route)
        ]
        for before, after in pairwise(chain):
            plan.add(before.end <= after.start)
        due = 13 * sum(duration for _, duration in route) // 10
        weight = (4, 2, 2, 2, 1)[5 * job // jobs]
        plan.cost(weight * dtpbench.maximum(0, chain[-1].end - due), name=f"j{job}")
    return Entry(f"late {jobs}x{machines} seed {seed}", plan)


def delayed(jobs: int, machines: int, seed: int) -> tuple[dtpbench.Problem, Any, int]:
    """A shop, a good schedule, and a time at which one of the next tasks is delayed."""
    plan, draws = derived("plain", jobs, machines, seed).problem, Random(f"delay {seed}")
    old = dtpbench.minimize(plan, backend=US, steps=50).model
    tasks = sorted(plan.tasks.values(), key=lambda task: old[task.start])
    task = tasks[draws.randrange(len(tasks) // 10, len(tasks) // 2)]
    plan.add(task.start >= old[task.start] + draws.randint(10, 60), name="delay")
    return plan, old, max(0, old[task.start] - 100)


def _scores(bench: Bench, entries: Sequence[Entry]) -> dict[str, dict[str, Score]]:
    """By instance and solver. A bound that a value refutes ends the benchmark."""
    runs = minimized(bench, entries, [US, *PEERS], bench.limit(LIMIT))
    scores = {}
    for name, _, _ in entries:
        own = runs[runs["instance"] == name]
        score = scores[name] = {run.backend: _score(run) for run in own.itertuples()}
        if any(float(b) > s.value for b in own["bound"].dropna() for s in score.values()):
            sys.exit(own[["instance", "backend", "objective", "bound"]].to_string())
        score[BEST_PEER] = Score(*map(min, zip(*(score[peer] for peer in PEERS), strict=True)))
    return scores


def _score(run: Any) -> Score:
    value = math.inf if pd.isna(run.objective) else float(run.objective)
    return Score(value, run.seconds if run.solved else math.inf)


def _cell(score: Score) -> str:
    if score.value == math.inf:
        return "none"
    return f"{score.value:,.10g}" + f", proved in {score.seconds:.2g} s" * (
        score.seconds < math.inf
    )


def _values(scores: dict[str, dict[str, Score]]) -> str:
    solvers = (US, *PEERS)
    rows = ([name, *(_cell(score[each]) for each in solvers)] for name, score in scores.items())
    worse = sum(score[US].value > score[BEST_PEER].value for score in scores.values())
    verdict = f"{US}'s value is worse than the best peer's on {worse} of {len(scores)}."
    return f"{table(['Instance', *solvers], rows)}\n\n{verdict}"


def _proofs(title: str, scores: dict[str, dict[str, Score]], limit: float) -> str:
    timings = [
        Timing(solver, name, score[solver].seconds)
        for solver in (US, BEST_PEER, *PEERS)
        for name, score in scores.items()
    ]
    return versus(title, timings, limit, charged=_SAME_CORE)


@suite()
def wishes(bench: Bench) -> Iterator[str]:
    sizes = [(points, each * points) for points in (15, 20, 25, 30) for each in (8, 10)]
    problems = (random_wishes(*size, seed=bench.seed) for size in bench.sample(sizes))
    scores = _scores(bench, [Entry(problem.name, problem) for problem in problems])
    yield _proofs("Random wishes", scores, bench.limit(LIMIT))
    yield _values(scores)


@suite(needs_corpus=True)
def landings(bench: Bench) -> Iterator[str]:
    entries = bench.sample(published(bench, "landing"))
    scores = _scores(bench, entries)
    yield f"### Landings in {bench.limit(LIMIT):g} s"
    yield _values(scores)
    rows = []
    for name, problem, (lower, upper) in entries:
        values = [scores[name][side].value for side in (US, BEST_PEER)]
        if min(values) < float(lower or 0):
            sys.exit(f"{name}: {min(values)} is below the published bound {lower}")
        gaps = [100 * (value / float(upper) - 1) for value in values]
        rows.append([name, len(problem.point_names), upper, *gaps])
    yield table(["Instance", "Planes", "Best known", "Our gap (%)", "The best peer's (%)"], rows)
    yield _SAME_CORE


@suite()
def lateness(bench: Bench) -> Iterator[str]:
    sizes = bench.sample([(10, 10), (15, 10), (15, 15), (20, 15), (20, 20)])
    scores = _scores(bench, [late_shop(*size, bench.seed) for size in sizes])
    ours, peers = (sum(score[side].value for score in scores.values()) for side in (US, BEST_PEER))
    yield f"### Job shops with weighted lateness in {bench.limit(LIMIT):g} s"
    yield _values(scores)
    yield f"The totals are {ours:,.0f} for {US} and {peers:,.0f} for the best peer. {_SAME_CORE}"


def _replanned(case: tuple[int, int, int], backend: str, limit: float) -> tuple[float, ...]:
    """The number of moves, their distance, and the seconds to prove both least."""
    question = partial(dtpbench.replan, *delayed(*case), backend=backend, timeout=limit)
    dtpbench.solve(dtpbench.Problem(), backend)  # Loads the solver.
    with one_core():
        found, seconds = timed(question)
    if found.model is None:
        return math.inf, math.inf, math.inf
    return len(found.moved), found.distance, seconds if found.optimal else math.inf


@suite()
def replanning(bench: Bench) -> Iterator[str]:
    limit, scores = bench.limit(LIMIT), {}
    cases = [(*size, bench.seed) for size in ((50, 20), (100, 10), (200, 5))]
    for case in bench.sample(cases):
        runs = {
            backend: bench.kept((case, backend, limit), partial(_replanned, case, backend, limit))
            for backend in (US, *PEERS)
        }
        least = min(run[:2] for run in runs.values())
        if any(run[2] < math.inf and run[:2] != least for run in runs.values()):
            sys.exit(f"{case}: a proved optimum is beaten: {runs}")
        score = {backend: Score(moves, seconds) for backend, (moves, _, seconds) in runs.items()}
        score[BEST_PEER] = Score(*map(min, zip(*(score[peer] for peer in PEERS), strict=True)))
        scores["delayed {}x{} seed {}".format(*case)] = score
    yield _proofs("Re-planning 1,000 tasks after one delay", scores, limit)
    yield _values(scores)
    yield "A value is the number of tasks moved. A proof also covers how far they move in all."
