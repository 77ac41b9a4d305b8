"""Is there a schedule? Random problems, job shops under a deadline, and the public sets."""

from collections.abc import Iterator
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

import dtpbench
from benchmarks.harness import Bench, Case, race, suite
from dtpbench.experiments.figures import cactus
from dtpbench.generators import random_dtp

_DRAWN = {"random50": "Random, n = 50", "jobshops": "Job shops, at the optimum and one below"}


def _random(bench: Bench, n: int, count: int) -> Iterator[str]:
    cases = []
    for index in range(count):
        file = bench.file(f"{index}.dtp")
        dtpbench.write(random_dtp(n, n * (6 + index % 2), seed=bench.seed + index), file)
        cases.append(Case(file.stem, file))
    return race(bench, f"Random, n = {n}, ratios 6 and 7", cases, 30, also=["cdcl:threads=2"])


def _published(bench: Bench, prefix: str) -> list[Case]:
    rows = (row for row in bench.rows("expected.tsv") if row["file"].startswith(prefix))
    return [Case(row["file"], bench.corpus / row["file"], row["expected"]) for row in rows]


@suite()
def random50(bench: Bench) -> Iterator[str]:
    yield from _random(bench, 50, 24)
    _draw(bench.out)


@suite()
def random60(bench: Bench) -> Iterator[str]:
    return _random(bench, 60, 24)


@suite(needs_corpus=True)
def jobshops(bench: Bench) -> Iterator[str]:
    cases = [
        Case(f"{row['file']} <= {horizon}", bench.corpus / row["file"], answer, horizon)
        for row in bench.rows("optima.tsv")
        for answer, horizon in [("sat", int(row["optimum"])), ("unsat", int(row["optimum"]) - 1)]
    ]
    yield from race(bench, _DRAWN["jobshops"], cases, 10, also=["cpsat"])
    _draw(bench.out)


@suite(needs_corpus=True)
def orrz(bench: Bench) -> Iterator[str]:
    cases = [case for case in _published(bench, "tn/orrz") if int(case.file.stem) <= 171]
    return race(bench, "`orrz`, up to 171 points", cases, 10, also=["cpsat"])


@suite(needs_corpus=True)
def industrial(bench: Bench) -> Iterator[str]:
    cases = _published(bench, "tn/industrial")
    return race(bench, "Industrial", cases, 10, also=["cpsat"], whole_process=True)


@suite(needs_corpus=True)
def smtlib(bench: Bench) -> Iterator[str]:
    return race(bench, "SMT-LIB", _published(bench, "smtlib/"), 10, whole_process=True)


def _draw(out: Path) -> None:
    """Draws the times that the tables charge, once both suites have been run."""
    if not all((out / f"{name}.csv").exists() for name in _DRAWN):
        return
    figure = Figure(figsize=(10, 3.8), layout="constrained")
    for ax, (name, title) in zip(figure.subplots(1, 2), _DRAWN.items(), strict=True):
        runs = pd.read_csv(out / f"{name}.csv").rename(columns={"solver": "backend"})
        cactus(runs.assign(solved=runs["seconds"] <= runs["timeout"]), ax=ax).set_title(title)
    figure.savefig(out / "cactus.png", dpi=100)
