"""Measures what a study costs beyond its solvers: time for each run, and the runner's memory.

    python benchmarks/large_study.py [--runs 100000] [--jobs 1]

The instances are tiny, so nearly all the time is the framework's. Equal lines for each tenth of
the study show that time is linear and memory flat. It is not a suite, because the harness's imports
would count as the runner's memory.
"""

import argparse
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TypeVar

import psutil

import dtpbench
from dtpbench.generators import random_dtp
from dtpbench.supervision.usage import cpu_seconds, peak_memory

T = TypeVar("T")
BACKENDS = ["cspi", "cspineg"]


def problems(count: int) -> Iterator[dtpbench.Problem]:
    return (random_dtp(4, 4 * (1 + seed % 4), seed=seed) for seed in range(count))


def watched(count: int) -> Iterator[dtpbench.Problem]:
    """The problems, with a line of measurements after each tenth."""
    tenth = max(1, count // 10)
    print(f"{'runs':>8} {'ms a run':>9} {'CPU ms a run':>13} {'runner MiB':>11}")
    before = time.perf_counter(), cpu_seconds()
    for done, problem in enumerate(problems(count), 1):
        yield problem
        if done % tenth == 0:
            now = time.perf_counter(), cpu_seconds()
            runs = tenth * len(BACKENDS)
            wall, cpu = (1000 * (b - a) / runs for a, b in zip(before, now, strict=True))
            resident = psutil.Process().memory_info().rss / 2**20
            print(f"{done * len(BACKENDS):8} {wall:9.2f} {cpu:13.2f} {resident:11.1f}", flush=True)
            before = now


def timed(title: str, work: Callable[[], T]) -> T:
    wall, cpu = time.perf_counter(), cpu_seconds()
    result = work()
    wall, cpu = time.perf_counter() - wall, cpu_seconds() - cpu
    print(f"{title}: {wall:.1f} s, {cpu:.1f} s of CPU, peak so far {peak_memory() >> 20} MiB")
    return result


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--runs", type=int, default=100_000)
    parser.add_argument("--jobs", type=int, default=1)
    args = parser.parse_args()
    count = args.runs // len(BACKENDS)
    with tempfile.TemporaryDirectory() as folder:
        out, page = Path(folder, "study"), Path(folder, "report.html")

        def compare(source: Iterator[dtpbench.Problem]) -> dtpbench.Study:
            return dtpbench.compare(source, BACKENDS, jobs=args.jobs, out=out, progress=False)

        study = timed("study", lambda: compare(watched(count)))
        print(f"{study['solved'].sum()} of {len(study)} runs solved, {len(study.faults())} faults")
        print(f"the solvers' own CPU time: {1000 * study['cpu_seconds'].mean():.2f} ms a run")
        timed("HTML report", lambda: study.report(page))
        timed("CSV", lambda: study.to_csv(Path(folder, "runs.csv")))
        timed("the same study again", lambda: compare(problems(count)))
        print(f"study {out.stat().st_size >> 20} MiB, report {page.stat().st_size >> 20} MiB")


if __name__ == "__main__":
    main()
