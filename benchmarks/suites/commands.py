"""Hard SMT-LIB families, with each solver as its users run it: a command on the published file.

It takes about three minutes, most of them the peers' timeouts on the job shops.
"""

import re
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.harness import Bench, Timing, run_program, suite, table, versus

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
