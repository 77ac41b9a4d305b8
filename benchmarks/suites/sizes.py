"""The two ends of the scale: very large problems, and the start-up that a small one waits for."""

from collections.abc import Iterator
from pathlib import Path
from random import Random

import dtpbench
from benchmarks.harness import Bench, Case, race, suite, table
from benchmarks.suites.large_problems import FAMILIES

SMALL, LARGE = 10_000, 100_000


def _written(bench: Bench, family: str, points: int, seed: int) -> Path:
    file = bench.file(f"{family}-{points}-{seed}.dtp")
    file.write_text("\n".join(["domain integer", *FAMILIES[family](points, Random(seed)), ""]))
    return file


@suite()
def large(bench: Bench) -> Iterator[str]:
    cases = [Case(family, _written(bench, family, SMALL, bench.seed)) for family in FAMILIES]
    return race(bench, f"{SMALL:,} points, five loose constraints a point", cases, 5)


@suite()
def growth(bench: Bench) -> Iterator[str]:
    limit, rows = bench.limit(60), []
    for family in bench.sample(FAMILIES):
        # The sizes take turns, so that a drift in the machine's speed falls on both.
        files = [
            dtpbench.Instance(_written(bench, family, points, seed), points=points)
            for seed, points in enumerate([SMALL, SMALL, LARGE, SMALL, SMALL], bench.seed)
        ]
        runs = bench.study(files, ["cdcl"], limit)
        seconds = runs["read_seconds"] + runs["seconds"] + runs["verify_seconds"]
        seconds = seconds.where(runs["solved"])
        small, big = (seconds[runs["points"] == n].mean(skipna=False) for n in (SMALL, LARGE))
        solved = f"{runs['solved'].sum()} of {len(runs)}"
        rows.append([f"`{family}`", solved, small, big, big / small, runs["peak_mib"].max()])
    header = ["Family", "Solved", f"{SMALL:,} points (s)", f"{LARGE:,} points (s)"]
    yield "### Growth"
    yield table([*header, "Times as long", "Peak memory (MiB)"], rows)
    yield f"cdcl, from the file to a verified answer. The limit on its search is {limit:g} s."


@suite()
def startup(bench: Bench) -> Iterator[str]:
    file = Path(__file__).parents[2] / "examples/problems/morning.dtp"
    _, commands = race(bench, "A small file", [Case(file.name, file)], 10, whole_process=True)
    yield commands
