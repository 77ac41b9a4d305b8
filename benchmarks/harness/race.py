"""Races cdcl against its peers, each from a file to the answer.

Yices is a program, so it runs as a bare process and pays nothing for our supervision. The others
run in a study, and the time to read the file is added. Z3 and Yices read SMT-LIB in the form that
their backends choose; making that form is free.
"""

import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import pandas as pd

import dtpbench
from benchmarks.harness.bench import Bench, digest
from benchmarks.harness.clock import run_program, timed
from benchmarks.harness.tables import Timing, versus
from dtpbench.plugin import to_smtlib
from dtpbench_peers.yices import best_form

_FILE_TO_ANSWER = (
    "Each solver is timed from a file to the answer: reading, translation and search. Starting "
    "Python and verifying the schedule are left out; Yices pays for starting its process."
)
_WHOLE_PROCESS = "Each is a whole process, start-up included, with its default settings."


class Case(NamedTuple):
    name: str
    file: Path
    answer: str | None = None
    horizon: int | None = None

    def read(self) -> dtpbench.Problem:
        return dtpbench.read(self.file, horizon=self.horizon)

    def instance(self) -> dtpbench.Instance:
        source = self.file if self.horizon is None else self.read()
        return dtpbench.Instance(source, name=self.name, answer=self.answer)


def race(
    bench: Bench,
    title: str,
    cases: Sequence[Case],
    limit: float,
    *,
    also: Sequence[str] = (),
    whole_process: bool = False,
) -> Iterator[str]:
    """cdcl, Z3 and Yices always run; `also` adds backends, such as `cpsat` where it may win."""
    cases, limit = bench.sample(cases), bench.limit(limit)
    study = bench.study([case.instance() for case in cases], ["cdcl", *also, "z3"], limit)
    timings, processes = [], []
    for case in cases:
        runs = study[study["instance"] == case.name]
        heat = Heat(bench, case, limit, {*runs.loc[runs["solved"], "status"], case.answer})
        timings += [heat.charge(run) for run in runs.itertuples()]
        yices = [heat.program("yices", "yices-smt2", heat.script)]
        if case.file.suffix == ".smt2":
            yices.append(heat.program("yices, file as published", "yices-smt2", case.file))
        timings += yices
        if whole_process:
            horizon = [] if case.horizon is None else ["--horizon", case.horizon]
            ours = heat.program("dtpbench", "dtpbench", "solve", case.file, *horizon)
            processes += [ours, heat.program("z3", "z3", heat.script), *yices]
    pd.DataFrame(timings).assign(timeout=limit).to_csv(bench.out / f"{bench.name}.csv", index=False)
    yield versus(title, timings, limit, charged=_FILE_TO_ANSWER)
    if whole_process:
        yield versus(f"{title}, as commands", processes, limit, charged=_WHOLE_PROCESS)


class Heat:
    """The measurements of one case that a study does not make."""

    def __init__(self, bench: Bench, case: Case, limit: float, answers: set[str | None]) -> None:
        self._bench, self._case, self._limit = bench, case, limit
        self._answers = answers & {"sat", "unsat"}
        self._key = f"{digest(case.file.read_bytes())}-{case.horizon}"
        self.script = bench.file(f"{self._key}.smt2")
        self._reading = bench.kept(self._key, self._time_reading)

    def _time_reading(self) -> dict[str, float]:
        import z3

        problem, ours = timed(self._case.read)
        text = to_smtlib(best_form(problem)[0])
        self.script.write_text(f"{text}(check-sat)\n")
        z3.parse_smt2_string("")  # Z3 sets itself up on first use.
        return {"ours": ours, "z3": timed(lambda: z3.parse_smt2_string(text))[1]}

    def charge(self, run: tuple) -> Timing:
        if not run.solved:
            seconds = None
        elif run.backend.startswith("z3"):
            seconds = self._reading["z3"] + run.solve_seconds
        else:
            seconds = self._reading["ours"] + run.seconds
        return Timing(run.backend, self._case.name, seconds)

    def program(self, label: str, *command: object) -> Timing:
        key = (self._key, label, self._limit)
        output, seconds = self._bench.kept(key, lambda: run_program(command, self._limit))
        if output is None:
            return Timing(label, self._case.name, None)
        verdicts = [line for line in output.splitlines() if line in ("sat", "unsat")]
        self._answers.update(verdicts)
        if len(self._answers) > 1:
            sys.exit(f"{self._case.name}: {label} says {verdicts[0]}, against another answer")
        if not verdicts:
            print(f"{self._case.name}: {label} gave no answer: {output[:200]!r}", file=sys.stderr)
        return Timing(label, self._case.name, seconds if verdicts else None)
