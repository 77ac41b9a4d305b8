"""What stating tasks and resources once gains: quick refutations, and cheap large shops."""

from collections.abc import Iterator
from random import Random

import dtpbench
from benchmarks.harness import Bench, suite, table
from benchmarks.harness.optimizers import PEER, US, one_core
from benchmarks.harness.process import whole_process
from benchmarks.suites.shops import routes

# Each prints the seconds of its work, without Python's start and the imports.
_TIMED = """
import sys, time, dtpbench.formats.scheduling.reader
from dtpbench import Problem, read
file = sys.argv[1]
started = time.perf_counter()
{}
print('{{"seconds": %f}}' % (time.perf_counter() - started))
"""
_READ = "read(file, format='jobshop')"
_STATE = """
plan, rows = Problem("integer"), [list(map(int, line.split())) for line in open(file)]
machines = [plan.resource(f"m{number}") for number in range(rows[0][1])]
for job, row in enumerate(rows[1:]):
    chain = [plan.task(f"j{job}_m{m}", d, machines[m]) for m, d in zip(row[::2], row[1::2])]
    for before, after in zip(chain, chain[1:]):
        plan.add(before.end <= after.start)
"""


def _talks(count: int, rooms: int, hours: int, days: int, pooled: bool) -> dtpbench.Problem:
    """One-hour talks, each in any room, on days of so many hours."""
    stated = "rooms as one capacity" if pooled else "a mode for each room"
    plan = dtpbench.Problem("integer", name=f"{count} talks, {rooms} x {days} x {hours}, {stated}")
    nights = [(1440 * day + 60 * hours, 1440 * (day + 1)) for day in range(days - 1)]
    capacities = [rooms] if pooled else [1] * rooms
    halls = [plan.resource(f"room{at}", size, closed=nights) for at, size in enumerate(capacities)]
    for number in range(count):
        talk = plan.task(f"talk{number}", modes=[(60, hall) for hall in halls])
        plan.add(talk.end <= 1440 * (days - 1) + 60 * hours)
    return plan


@suite()
def talks(bench: Bench) -> Iterator[str]:
    # Someone who knows CP-SAT would pool the rooms by hand.
    sizes = [(130, 20, 6, 1), (130, 2, 60, 1)]
    both_ways = [_talks(*size, pooled) for size in sizes for pooled in (False, True)]
    problems = bench.sample([*both_ways, _talks(170, 1, 8, 20, False)])
    instances, limit = (
        [dtpbench.Instance(each, answer="unsat") for each in problems],
        bench.limit(10),
    )
    with one_core():
        study = bench.study(instances, [US, PEER], limit)
    rows = {problem.name: [problem.name] for problem in problems}
    for backend in (US, PEER):
        for run in study[study["backend"] == backend].itertuples():
            rows[run.instance] += (
                [run.solve_seconds, run.seconds] if run.solved else [run.outcome] * 2
            )
    yield "### More one-hour talks than the rooms can hold"
    header = ["Talks, rooms x days x hours", "Search (s)", "With translation (s)"]
    yield table([*header, "CP-SAT's search (s)", "With translation (s)"], rows.values())
    yield f"Time to `unsat` on the same core, within {limit:g} s. CP-SAT has one worker."


@suite()
def stating(bench: Bench) -> Iterator[str]:
    def measured(work: str, jobs: int) -> list[float]:
        file = bench.file(f"shop-{jobs}-{bench.seed}.txt")
        shop = routes(jobs, 100, Random(bench.seed))
        lines = (" ".join(f"{machine} {duration}" for machine, duration in job) for job in shop)
        file.write_text("\n".join([f"{jobs} 100", *lines, ""]))
        run = whole_process(bench, ["-c", _TIMED.format(work), file], patience=300)
        return [run["printed"]["seconds"], run["mib"]]

    rows = []
    for name, work in bench.sample({"Reading a file": _READ, "Stating in Python": _STATE}.items()):
        small, large = measured(work, 100), measured(work, 1000)
        rows.append([name, *small, *large, large[0] / small[0]])
    rows.append(["Reading, and expanding into pairs", *measured(f"{_READ}.constraints", 100)])
    rows[-1] += [None] * 3
    yield "### Stating a job shop of 100 machines"
    header = ["Work", "10,000 operations (s)", "Peak (MiB)", "100,000 operations (s)", "Peak (MiB)"]
    yield table([*header, "Times as long"], rows)
    yield "Each is a process of its own. Memory includes Python's; time leaves out its start."
