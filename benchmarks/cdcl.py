"""Measures cdcl against its peers through `dtpbench.compare`: the figures of docs/performance.md.

cdcl is charged for translation, search and verification; a peer for its own search alone. Run it
on an idle machine. Delete the output folder to measure again: finished runs are kept there.
"""

import argparse
import csv
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from random import Random

import pandas as pd
from large_problems import FAMILIES
from matplotlib.figure import Figure

import dtpbench
from dtpbench.experiments.figures import cactus
from dtpbench.generators import random_dtp


@dataclass
class Bench:
    corpus: Path
    out: Path
    seed: int
    runs: dict[str, pd.DataFrame] = field(default_factory=dict)

    def table(self, name: str) -> list[dict[str, str]]:
        with (self.corpus / name).open() as rows:
            return list(csv.DictReader(rows, delimiter="\t"))

    def files(self, prefix: str) -> list[dtpbench.Instance]:
        return [
            dtpbench.Instance(self.corpus / row["file"], name=row["file"], answer=row["expected"])
            for row in self.table("expected.tsv")
            if row["file"].startswith(prefix)
        ]

    def run(
        self, name: str, instances: list[dtpbench.Instance], backends: list[str], timeout: float
    ) -> pd.DataFrame:
        """The runs, each with its `cost`: the seconds charged, or twice the limit if unsolved."""
        out = self.out / f"{name}.study"
        study = dtpbench.compare(instances, backends, timeout=timeout, out=out)
        wrong = study["fault"].notna()
        if "answer" in study:
            wrong |= study["solved"] & (study["status"] != study["answer"])
        if wrong.any():
            sys.exit(study.loc[wrong, ["instance", "backend", "status", "fault"]].to_string())
        own = study["backend"].str.startswith("cdcl")
        charged = study["seconds"] + study["verify_seconds"]
        study["seconds"] = charged.where(own, study["solve_seconds"])
        study["cost"] = study["seconds"].where(study["solved"], 2 * timeout)
        self.runs[name] = study
        return study


def show(title: str, runs: pd.DataFrame) -> None:
    totals = runs.groupby("backend", sort=False).agg(solved=("solved", "sum"), cost=("cost", "sum"))
    for own in totals.index[totals.index.str.startswith("cdcl")]:
        totals[f"/ {own}"] = totals["cost"] / totals["cost"][own]
    heading = f"{title}: {runs['instance'].nunique()} instances"
    print(heading, totals.round(3).to_string(index_names=False), "", sep="\n", flush=True)


def random_problems(bench: Bench, n: int, count: int) -> list[dtpbench.Instance]:
    return [
        dtpbench.Instance(random_dtp(n, n * (6 + index % 2), seed=bench.seed + index))
        for index in range(count)
    ]


def random50(bench: Bench) -> None:
    backends = ["cdcl", "cdcl:threads=2", "yices", "z3"]
    show("random, n = 50", bench.run("random50", random_problems(bench, 50, 40), backends, 120))


def random60(bench: Bench) -> None:
    backends = ["cdcl", "cdcl:threads=2", "yices", "z3"]
    show("random, n = 60", bench.run("random60", random_problems(bench, 60, 10), backends, 300))


def jobshops(bench: Bench) -> None:
    instances = [
        dtpbench.Instance(
            dtpbench.read(bench.corpus / row["file"], horizon=int(row["optimum"]) - below),
            name=f"{row['file']} <= {int(row['optimum']) - below}",
            answer=answer,
        )
        for row in bench.table("optima.tsv")
        for below, answer in enumerate(["sat", "unsat"])
    ]
    show("job shops", bench.run("jobshops", instances, ["cdcl", "yices", "cpsat"], 30))


def orrz(bench: Bench) -> None:
    files = [each for each in bench.files("tn/orrz") if int(Path(str(each.name)).stem) <= 171]
    show("orrz", bench.run("orrz", files, ["cdcl", "yices"], 120))


def process_seconds(*command: str | Path) -> float:
    """The median wall time of five runs of a program beside this Python."""
    program = shutil.which(str(command[0]), path=Path(sys.executable).parent) or command[0]
    times = []
    for _ in range(5):
        started = time.perf_counter()
        subprocess.run([program, *command[1:]], stdout=subprocess.DEVNULL, check=True)
        times.append(time.perf_counter() - started)
    return statistics.median(times)


def industrial(bench: Bench) -> None:
    """These take milliseconds, so the peers run as bare processes, free of our supervision."""
    files = bench.files("tn/industrial")
    runs = bench.run("industrial", files, ["cdcl"], 10)
    totals = {"cdcl": runs["cost"].sum(), "yices-smt2": 0.0, "z3": 0.0}
    totals["cdcl with reading"] = totals["cdcl"] + runs["read_seconds"].sum()
    script = bench.out / "industrial.smt2"
    for name in runs["instance"]:
        dtpbench.write(dtpbench.read(bench.corpus / name), script)
        for program in ("yices-smt2", "z3"):
            totals[program] += process_seconds(program, script)
    print(f"industrial: {len(files)} instances", pd.Series(totals).round(3).to_string(), sep="\n")
    print()


def startup(bench: Bench) -> None:
    small = Path(__file__).parent.parent / "examples/problems/morning.dtp"
    print(f"dtpbench solve, whole process: {process_seconds('dtpbench', 'solve', small):.3f} s\n")


def smtlib(bench: Bench) -> None:
    runs = bench.run("smtlib", bench.files("smtlib"), ["cdcl", "yices"], 10)
    show("smtlib", runs)
    answered = runs.loc[(runs["backend"] == "yices") & runs["solved"], "instance"]
    show("smtlib, where Yices answers", runs[runs["instance"].isin(answered)])


def large(bench: Bench) -> None:
    runs = bench.run("large", list(large_files(bench)), ["cdcl"], 300)
    runs["whole_seconds"] = runs["cost"] + runs["read_seconds"]
    sizes = runs.groupby(["family", "points"], sort=False).agg(
        files=("solved", "size"),
        solved=("solved", "sum"),
        read_seconds=("read_seconds", "mean"),
        whole_seconds=("whole_seconds", "mean"),
        peak_mib=("peak_mib", "max"),
    )
    seconds = sizes["whole_seconds"]
    sizes["growth"] = seconds / seconds.groupby("family").shift()
    print("large", sizes.round(2).to_string(), "", sep="\n")


def large_files(bench: Bench) -> Iterator[dtpbench.Instance]:
    # The sizes take turns, so that a drift in the machine's speed falls on both.
    sizes = [10_000, 10_000, 100_000, 10_000, 10_000] * 3
    for family, lines in FAMILIES.items():
        for seed, points in enumerate(sizes, bench.seed):
            file = bench.out / f"{family}-{points}-{seed}.dtp"
            file.write_text("\n".join(["domain integer", *lines(points, Random(seed)), ""]))
            yield dtpbench.Instance(file, name=file.name, family=family, points=points)


def draw(bench: Bench) -> None:
    titles = {"random50": "Random, n = 50", "jobshops": "Job shops, at the optimum and one below"}
    if titles.keys() <= bench.runs.keys():
        figure = Figure(figsize=(10, 3.8), layout="constrained")
        for ax, (name, title) in zip(figure.subplots(1, 2), titles.items(), strict=True):
            cactus(bench.runs[name], ax=ax).set_title(title)
        figure.savefig(bench.out / "cactus.png", dpi=100)


SUITES: dict[str, Callable[[Bench], None]] = {
    suite.__name__: suite
    for suite in (random50, random60, jobshops, orrz, industrial, smtlib, large, startup)
}
NEED_THE_CORPUS = ("jobshops", "orrz", "industrial", "smtlib")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--suites", nargs="+", choices=SUITES, default=list(SUITES))
    parser.add_argument("--out", type=Path, default=Path("results/bench"))
    parser.add_argument("--seed", type=int, default=0, help="of the generated instances")
    args = parser.parse_args()
    args.out.mkdir(parents=True, exist_ok=True)
    bench = Bench(args.corpus, args.out, args.seed)
    for name in args.suites:
        if name in NEED_THE_CORPUS and not (args.corpus / "expected.tsv").exists():
            print(f"{name}: skipped, as there is no corpus at {args.corpus}\n")
        else:
            SUITES[name](bench)
    draw(bench)


if __name__ == "__main__":
    main()
