"""Seeded random shops of the kinds that the corpus lacks, and the corpus's scheduling files."""

from collections.abc import Iterator
from itertools import combinations, pairwise
from random import Random

import dtpbench
from benchmarks.harness import Bench
from benchmarks.harness.optimizers import Entry

Routes = list[list[tuple[int, int]]]
SIDE_CONSTRAINTS = ("deadlines", "maximal lags", "closed periods", "disjunctions", "plain machines")


def published(bench: Bench, folder: str, least: int = 0, most: int = 10**9) -> Iterator[Entry]:
    """The files of a folder that have so many tasks, not counting a project's two dummies."""
    dummies = 2 if folder in ("project", "lags") else 0
    for row in bench.rows("scheduling/best.tsv"):
        if row["file"].startswith(f"{folder}/"):
            kind = "openshop" if folder == "open" else None
            problem = dtpbench.read(bench.corpus / "scheduling" / row["file"], format=kind)
            if least <= len(problem.tasks) - dummies <= most:
                yield Entry(row["file"], problem, (row["lower"] or "", row["upper"] or ""))


def routes(jobs: int, machines: int, draws: Random) -> Routes:
    """Each job's `(machine, duration)` in order."""
    return [
        [(machine, draws.randint(1, 99)) for machine in draws.sample(range(machines), machines)]
        for _ in range(jobs)
    ]


def derived(kind: str, jobs: int, machines: int, seed: int) -> Entry:
    """A "plain", "no-wait" or "blocking" shop, or one with a kind of side constraint.

    Each has a schedule: the jobs one after another, after any closed period.
    """
    draws = Random(f"{kind} {jobs} {machines} {seed}")
    plan, shop = dtpbench.Problem("integer"), routes(jobs, machines, draws)
    resources = []
    for machine in range(0 if kind == "plain machines" else machines):
        shifts = range(draws.randint(200, 400), 60 * jobs, 400) if kind == "closed periods" else ()
        resources.append(plan.resource(f"m{machine}", closed=[(at, at + 40) for at in shifts]))
    chains, on_machine, work = [], [[] for _ in range(machines)], 0
    for job, route in enumerate(shop):
        chain = []
        for step, (machine, duration) in enumerate(route):
            # A blocked job holds its machine until the next one takes it.
            holds = kind == "blocking" and step < machines - 1
            length = (duration, 100 * jobs * machines) if holds else duration
            chain.append(plan.task(f"j{job}_o{step}", length, resources[machine : machine + 1]))
            on_machine[machine].append(chain[-1])
            work += duration
        for before, after in pairwise(chain):
            plan.add(before.end <= after.start)
            if kind in ("no-wait", "blocking"):
                plan.add(after.start <= before.end)
            elif kind == "maximal lags" and draws.random() < 0.2:
                plan.add(after.start <= before.end + draws.randint(0, 100))
        if kind == "deadlines" and job < jobs // 4:
            plan.add(chain[-1].end <= work + 50)
        chains.append(chain)
    if kind == "disjunctions":
        for _ in range(jobs // 2):
            # The first alternative agrees with the order of the jobs.
            a, b = (draws.choice(chains[job]) for job in sorted(draws.sample(range(jobs), 2)))
            c, d = map(draws.choice, draws.sample(chains, 2))
            plan.add((a.end <= b.start) | (c.end + draws.randint(0, 100) <= d.start))
    if kind == "plain machines":
        for a, b in (pair for tasks in on_machine for pair in combinations(tasks, 2)):
            plan.add((a.end <= b.start) | (b.end <= a.start))
    return Entry(f"{kind} {jobs}x{machines} seed {seed}", plan)
