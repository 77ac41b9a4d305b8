"""What a proof costs to write and to check, and whether every "no" in the corpus has one."""

import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import dtpbench
from benchmarks.harness import Bench, suite, table, timed
from benchmarks.harness.optimizers import one_core
from benchmarks.harness.process import whole_process
from benchmarks.suites.shops import published
from dtpbench.generators import random_dtp
from dtpbench.support.compression import zstd

LIMIT = 10
_PATIENCE = 10 * LIMIT
_HEADER = [
    "Proofs",
    "Search (s)",
    "With the proof, times that",
    "Checking, times that",
    "Files (MB)",
]
_CHECK = """
import sys, dtpbench
problem = dtpbench.read(sys.argv[1])
print('{"valid": %d}' % (len(sys.argv) < 3 or dtpbench.check_proof(problem, sys.argv[2]).valid))
"""


class Question(NamedTuple):
    name: str
    problem: dtpbench.Problem
    minimizes: bool = False

    def is_refuted(self, limit: float, proof: Path | None = None) -> bool:
        """Whether cdcl says unsat, or proves an optimum."""
        if self.minimizes:
            found = dtpbench.minimize(self.problem, timeout=limit, proof=proof)
            return found.status in ("optimal", "unsat")
        return dtpbench.solve(self.problem, timeout=limit, proof=proof).status == "unsat"


class Cost(NamedTuple):
    search: float
    with_proof: float
    check: float
    packed: int
    unpacked: int


def _cost(bench: Bench, question: Question) -> Cost | None:
    """`None` if there is nothing to prove within the limit. A bad proof ends the benchmark."""

    def measure() -> Cost | None:
        proof = bench.file("last.proof")
        refuted, search = timed(lambda: question.is_refuted(bench.limit(LIMIT)))
        if not refuted:
            return None
        refuted, with_proof = timed(lambda: question.is_refuted(_PATIENCE, proof))
        checked, check = timed(lambda: refuted and dtpbench.check_proof(question.problem, proof))
        if not checked:
            sys.exit(f"{question.name} has no valid proof: {checked}")
        with zstd().open(proof) as text:
            return Cost(search, with_proof, check, proof.stat().st_size, text.seek(0, 2))

    with one_core():
        found = bench.kept((question.name, bench.limit(LIMIT)), measure)
    return found and Cost(*found)


def _files(bench: Bench, *patterns: str) -> Iterator[Question]:
    for file in sorted(file for pattern in patterns for file in bench.corpus.glob(pattern)):
        if file.is_file() and not file.name.startswith("."):
            yield Question(str(file.relative_to(bench.corpus)), dtpbench.read(file))


def _job_shops(bench: Bench, size: str | None = None) -> Iterator[Question]:
    for row in bench.rows("optima.tsv"):
        if size is None or row["jobs"] == row["machines"] == size:
            yield Question(row["file"], dtpbench.read(bench.corpus / row["file"]), True)


def _scheduling(bench: Bench, folder: str, least: int = 0, most: int = 10**9) -> Iterator[Question]:
    return (Question(e.name, e.problem, True) for e in published(bench, folder, least, most))


def _row(name: str, costs: list[Cost]) -> list[object]:
    search, with_proof, check, packed, _ = map(sum, zip(*costs, strict=True))
    return [name, len(costs), search, with_proof / search, check / search, packed / 1e6]


@suite(needs_corpus=True)
def certificates(bench: Bench) -> Iterator[str]:
    seeds = range(bench.seed, bench.seed + 24)
    families = {
        "Random, n = 50": [
            Question(f"random {seed}", random_dtp(50, 50 * (6 + seed % 2), seed=seed))
            for seed in seeds
        ],
        "`orrz`": _files(bench, "tn/orrz/*"),
        "`sal`": _files(bench, "smtlib/*/sal/*", "smtlib-hard/fischer*"),
        "10 x 10 job shops": _job_shops(bench, "10"),
        "Projects of 30 activities": _scheduling(bench, "project", 30, 30),
    }
    rows = []
    for name, questions in families.items():
        if costs := [*filter(None, (_cost(bench, each) for each in bench.sample(questions)))]:
            rows.append(_row(name, costs))
    yield "### What proofs cost"
    yield table(["Family", *_HEADER], rows)
    yield (
        f"Totals on one core, over the instances refuted or proved optimal within {LIMIT} s. Each "
        "time starts from the stated problem, and that with the proof ends with its file on disk."
    )
    yield from _memory(bench)


def _memory(bench: Bench) -> Iterator[str]:
    rows = []
    for question in bench.sample(_job_shops(bench, "10")):
        proof, file = bench.file("last.proof"), bench.corpus / question.name
        question.is_refuted(_PATIENCE, proof)
        idle, busy = (
            whole_process(bench, ["-c", _CHECK, file, *more], patience=_PATIENCE)
            for more in ([], [proof])
        )
        with zstd().open(proof) as text:
            rows.append([question.name, text.seek(0, 2) / 2**20, busy["mib"] - idle["mib"]])
    yield table(["Instance", "Proof, unpacked (MiB)", "Memory for checking it (MiB)"], rows)


@suite(needs_corpus=True)
def every_proof(bench: Bench) -> Iterator[str]:
    folders = ("job", "flexible", "open", "project", "lags")
    families = {
        "`tn`": _files(bench, "tn/*/*"),
        "SMT-LIB": _files(bench, "smtlib/**/*.smt2", "smtlib-hard/*"),
        "`jobshop`": _job_shops(bench),
        "`scheduling`": (each for folder in folders for each in _scheduling(bench, folder)),
    }
    # The two suites share their measurements.
    shared = replace(bench, name="certificates")
    rows, everything = [], []
    for name, questions in families.items():
        costs = [*filter(None, (_cost(shared, each) for each in bench.sample(questions)))]
        everything += costs
        rows += [_row(name, costs)] if costs else []
    yield f"### Every unsat and optimum reached within {LIMIT} s, each with a proof that checks"
    yield table(["Corpus", *_HEADER], [*rows, _row("All", everything)])
