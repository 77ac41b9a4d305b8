"""Hard SMT-LIB families, with each solver as its users run it: a command on the published file.

It takes about four minutes, most of them the peers' timeouts on the job shops.
"""

import re
import sys
import time
from collections.abc import Iterator
from functools import partial
from itertools import groupby
from operator import itemgetter
from pathlib import Path
from random import Random
from typing import Any
from unittest.mock import patch

import dtpbench
from benchmarks.harness import Bench, Timing, run_program, suite, table, versus
from benchmarks.suites import parallel_machines
from dtpbench_native.cdcl.pools import search
from dtpbench_native.cdcl.pools.recognition import Pool, find_pools

FAMILIES = {"fischer": "`sal`", "RVpredict": "`RVpredict`", "jobshop": "Parallel machines"}
COMMANDS = {
    "dtpbench": ["dtpbench", "solve"],
    "dtpbench smt": ["dtpbench", "smt"],
    "yices": ["yices-smt2"],
    "z3": ["z3"],
}
_CHARGED = "Each is a whole process on the file as published, start-up and reading included."


def _heat(bench: Bench, file: Path, limit: float) -> Iterator[Timing]:
    answers = set(re.findall(r":status (sat|unsat)", file.read_text()))
    for solver, command in COMMANDS.items():
        run = partial(run_program, [*command, file], limit)
        output, seconds = bench.kept((file.name, solver, limit), run)
        verdicts = {"sat", "unsat"}.intersection((output or "").splitlines())
        if len(answers := answers | verdicts) > 1:
            sys.exit(f"{file.name}: {solver} says {verdicts.pop()}, against another answer")
        yield Timing(solver, file.stem, seconds if verdicts else None)


@suite(needs_corpus=True)
def commands(bench: Bench) -> Iterator[str]:
    limit = bench.limit(10)
    for prefix, title in FAMILIES.items():
        files = bench.sample(sorted((bench.corpus / "smtlib-hard").glob(f"{prefix}*.smt2")))
        heats = [list(_heat(bench, file, limit)) for file in files]
        yield versus(title, (each for heat in heats for each in heat), limit, charged=_CHARGED)
        rows = ([f"`{heat[0].instance}`", *(each.seconds for each in heat)] for heat in heats)
        yield table(["File", *(f"{solver} (s)" for solver in COMMANDS)], rows)


@suite()
def machines(bench: Bench) -> Iterator[str]:
    """Every size of the parallel-machine family, with durations of our own."""
    limit, runs = bench.limit(10), []
    for shape in bench.sample(parallel_machines.SHAPES):
        file = bench.file(f"{'-'.join(map(str, shape))}.smt2")
        text, overloaded = parallel_machines.script(shape, Random(f"{bench.seed} {shape}"))
        file.write_text(text)
        run = partial(run_program, [*COMMANDS["dtpbench"], file], limit)
        output, seconds = bench.kept((file.name, bench.seed, limit), run)
        verdict = (output or "").partition("\n")[0]
        if overloaded and verdict == "sat":
            sys.exit(f"{file.name}: dtpbench has a schedule for more work than the machines hold")
        runs.append((verdict if verdict in ("sat", "unsat") else "none", seconds))
    by_answer = groupby(sorted(runs), key=itemgetter(0))
    times = {answer: [seconds for _, seconds in each] for answer, each in by_answer}
    rows = ([answer, len(each), sum(each), max(each)] for answer, each in times.items())
    yield "### Parallel machines, generated"
    yield table(["Answer", "Files", "Total (s)", "Longest (s)"], rows)
    yield f"Each is a whole process of dtpbench. The limit is {limit:g} s."


@suite(needs_corpus=True)
def recognition(bench: Bench) -> Iterator[str]:
    """What the look for pools costs where it finds none."""
    families = {
        "`sal`": "smtlib-hard/fischer*",
        "`RVpredict`": "smtlib-hard/RVpredict*",
        "Other SMT-LIB": "smtlib/**/*.smt2",
        "`orrz`": "tn/orrz/1[0-6]1.tn",
    }
    rows = []
    for name, pattern in families.items():
        files = bench.sample(sorted(bench.corpus.glob(pattern)))
        costs = [_look_and_solve(dtpbench.read(file), bench.limit(2)) for file in files]
        look, solve = map(sum, zip(*filter(None, costs), strict=True))
        rows.append([name, solve, 100 * look / solve])
    yield "### Looking for pools where there are none"
    yield table(["Family", "Solving (s)", "Of which looking (%)"], rows)


def _look_and_solve(problem: dtpbench.Problem, limit: float) -> tuple[float, float] | None:
    """The seconds spent looking, within those of one solve. `None` if it finds a pool."""
    looks, pools = [], []

    def watched(*arguments: Any) -> list[Pool]:
        started = time.perf_counter()
        pools.extend(found := find_pools(*arguments))
        looks.append(time.perf_counter() - started)
        return found

    with patch.object(search, "find_pools", watched):
        seconds = dtpbench.solve(problem, timeout=limit).seconds
    return None if pools else (sum(looks), seconds)
