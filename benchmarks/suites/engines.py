"""The meta-CSP solvers on the paper's random model at ratio 6: their counts, and their engines.

Times are CPU seconds for whole solves, lowering and verification included.
"""

import argparse
import time
from statistics import mean, median
from typing import NamedTuple

import dtpbench
from dtpbench.generators import random_dtp

COUNTED = ("csp", "cspi", "cspineg", "cspiac", "cspiiac")


class Batch(NamedTuple):
    results: list[dtpbench.Result]
    seconds: float

    def counts(self, *names: str) -> list[int]:
        return [sum(result.stats.get(name, 0) for name in names) for result in self.results]


def instances(n: int, samples: int) -> list[dtpbench.Problem]:
    return [random_dtp(n, 6 * n, seed=seed) for seed in range(samples)]


def solve_all(problems: list[dtpbench.Problem], spec: str) -> Batch:
    dtpbench.solve(dtpbench.Problem(), spec)
    started = time.process_time()
    results = [dtpbench.solve(problem, spec) for problem in problems]
    return Batch(results, time.process_time() - started)


def print_counts(n: int, samples: int) -> None:
    problems = instances(n, samples)
    batches = {name: solve_all(problems, f"{name}:engine=compiled") for name in COUNTED}
    solvable = mean(result.status == "sat" for result in batches["csp"].results)
    print(f"n = {n}, {samples} instances, {solvable:.0%} solvable")
    print(f"  {'':8}{'median checks':>15}{'mean nodes':>12}{'seconds':>9}")
    for name, batch in batches.items():
        checks, nodes = median(batch.counts("checks")), mean(batch.counts("nodes"))
        print(f"  {name:8}{checks:15,.0f}{nodes:12,.0f}{batch.seconds:9.2f}")
    plain, incremental = batches["cspiac"], batches["cspiiac"]
    fewer, with_screens = (
        median(plain.counts("checks")) / median(incremental.counts(*names))
        for names in (["checks"], ["checks", "screens"])
    )
    print(f"  cspiiac: {fewer:.0f} times fewer checks than cspiac, {with_screens:.1f} with screens")
    for rival in ("cspiac", "cspineg"):
        print(f"  cspiiac: {incremental.seconds / batches[rival].seconds:.2f} times {rival}'s time")


def print_speedup(name: str, samples: int) -> None:
    problems = instances(25, samples)
    compiled, python = (solve_all(problems, f"{name}:engine={e}") for e in ("compiled", "python"))
    if [each.stats for each in compiled.results] != [each.stats for each in python.results]:
        raise SystemExit(f"the engines of {name} count differently")
    times = f"Python {python.seconds:.2f} s, compiled {compiled.seconds:.3f} s"
    print(f"  {name:8}{python.seconds / compiled.seconds:5.0f} times ({times})")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--timed", nargs="+", default=["cspineg"], help="solvers to time in Python")
    parser.add_argument("--samples", type=int, default=10, help="instances to time them on")
    args = parser.parse_args()
    print_counts(20, 100)
    print_counts(25, 60)
    print(f"Speed of the compiled core over the Python engine, n = 25, {args.samples} instances")
    for name in args.timed:
        print_speedup(name, args.samples)


if __name__ == "__main__":
    main()
