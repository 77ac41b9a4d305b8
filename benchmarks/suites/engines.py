"""The meta-CSP solvers on the paper's random model at ratio 6: their counts, and their engines.

Times are CPU seconds for whole solves, lowering and verification included.
"""

import time
from collections.abc import Iterator
from statistics import mean, median
from typing import NamedTuple

import dtpbench
from benchmarks.harness import Bench, suite, table
from dtpbench.generators import random_dtp

COUNTED = ("csp", "cspi", "cspineg", "cspiac", "cspiiac")


class Batch(NamedTuple):
    results: list[dtpbench.Result]
    seconds: float

    def counts(self, *names: str) -> list[int]:
        return [sum(result.stats.get(name, 0) for name in names) for result in self.results]


def instances(bench: Bench, n: int, samples: int) -> list[dtpbench.Problem]:
    return [random_dtp(n, 6 * n, seed=bench.seed + seed) for seed in range(samples)]


def solve_all(problems: list[dtpbench.Problem], spec: str) -> Batch:
    dtpbench.solve(dtpbench.Problem(), spec)
    started = time.process_time()
    results = [dtpbench.solve(problem, spec) for problem in problems]
    return Batch(results, time.process_time() - started)


def counts(problems: list[dtpbench.Problem]) -> list[list[object]]:
    batches = {name: solve_all(problems, f"{name}:engine=compiled") for name in COUNTED}
    return [
        [
            f"`{name}`",
            median(batch.counts("checks")),
            median(batch.counts("checks", "screens")),
            mean(batch.counts("nodes")),
            batch.seconds,
        ]
        for name, batch in batches.items()
    ]


def speeds(problems: list[dtpbench.Problem]) -> list[float]:
    compiled, python = (solve_all(problems, f"cspineg:engine={e}") for e in ("compiled", "python"))
    if [each.stats for each in compiled.results] != [each.stats for each in python.results]:
        raise SystemExit("the engines of cspineg count differently")
    return [python.seconds, compiled.seconds, python.seconds / compiled.seconds]


@suite()
def engines(bench: Bench) -> Iterator[str]:
    problems = instances(bench, 25, min(60, bench.most))
    yield f"### The meta-CSP solvers, on {len(problems)} random problems with n = 25 and ratio 6"
    header = ["Solver", "Median checks", "With screens", "Mean nodes", "CPU time (s)"]
    yield table(header, bench.kept(("counts", len(problems)), lambda: counts(problems)))
    few = problems[:10]
    row = bench.kept(("speeds", len(few)), lambda: speeds(few))
    header = [f"On the first {len(few)}", "Python (s)", "Compiled (s)", "Times as fast"]
    yield table(header, [["`cspineg`", *row]])
    yield "There is no time limit, so each solves all. Both engines visit the same nodes."
