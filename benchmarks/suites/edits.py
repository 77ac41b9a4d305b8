"""Times `minimize` against CP-SAT, and `Solver` against fresh solves and Z3's incremental mode.

    python benchmarks/planning.py CORPUS [--only minimize|edits]

Times are CPU seconds in this one process. Every answer is cross-checked.
"""

import argparse
import csv
import random
import statistics
import sys
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import z3
from ortools.sat.python import cp_model

import dtpbench
from dtpbench.formats.scheduling.jobshop import read_jobs
from dtpbench.model.expressions import formula_of
from dtpbench.model.literals import Bound, Disjunction, literals_of
from dtpbench.model.problem import stated

EDITS = 1000
DEEPEST = 8
# Loose enough to leave room for edits, and tight enough that many of them fail.
HORIZON_OVER_OPTIMUM = 1.15


def timed(work: Callable[..., Any], *arguments: object) -> tuple[Any, float]:
    started = time.process_time()
    return work(*arguments), time.process_time() - started


def table(path: Path) -> list[dict[str, str]]:
    with path.open() as file:
        return list(csv.DictReader(file, delimiter="\t"))


def cpsat_makespan(path: Path) -> int:
    jobs, _, _ = read_jobs(path.read_text(), str(path))
    horizon = int(sum(duration for job in jobs for _, duration in job))
    model = cp_model.CpModel()
    makespan = model.new_int_var(0, horizon, "makespan")
    machines = defaultdict(list)
    for job in jobs:
        ready: Any = 0
        for machine, duration in job:
            start = model.new_int_var(0, horizon, "")
            machines[machine].append(model.new_fixed_size_interval_var(start, int(duration), ""))
            model.add(start >= ready)
            ready = start + int(duration)
        model.add(makespan >= ready)
    for intervals in machines.values():
        model.add_no_overlap(intervals)
    model.minimize(makespan)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    # One worker is several times faster on job shops without the linear relaxation.
    solver.parameters.linearization_level = 0
    if solver.solve(model) != cp_model.OPTIMAL:
        sys.exit(f"CP-SAT proved nothing on {path}")
    return solver.value(makespan)


def compare_minimize(corpus: Path) -> None:
    print(f"{'10 x 10 job shop':<20}{'optimum':>8}{'minimize':>10}{'CP-SAT':>10}")
    our_total = their_total = 0.0
    for row in table(corpus / "optima.tsv"):
        if (row["jobs"], row["machines"]) != ("10", "10"):
            continue
        path, optimum = corpus / row["file"], int(row["optimum"])
        found, ours = timed(lambda path: dtpbench.minimize(dtpbench.read(path)), path)
        makespan, theirs = timed(cpsat_makespan, path)
        if not (found.optimal and found.objective == makespan == optimum):
            sys.exit(f"{path}: minimize says {found}, CP-SAT {makespan}, the corpus {optimum}")
        print(f"{row['file']:<20}{optimum:>8}{ours:>10.2f}{theirs:>10.2f}", flush=True)
        our_total, their_total = our_total + ours, their_total + theirs
    print(f"{'total':<28}{our_total:>10.2f}{their_total:>10.2f}")
    print(f"minimize is {their_total / our_total:.2f} times as fast as CP-SAT\n")


class Edit(NamedTuple):
    """`pop`; or `add`, `push` and add, or `assume`, with a condition. A solve follows each."""

    kind: str
    condition: Any = None


def random_conditions(
    problem: dtpbench.Problem, draw: random.Random
) -> Iterator[dtpbench.Condition]:
    """Bounds drawn around one schedule, so that it breaks half of them; a quarter are pairs.

    They miss or clear it by up to a typical constant, or by up to its whole length.
    """
    schedule = dtpbench.solve(problem).model or {}
    literals = literals_of(each.disjuncts for each in problem.constraints)
    sizes = {abs(int(each.limit)) for each in literals if isinstance(each, Bound)}
    span = max(schedule.values()) - min(schedule.values())
    spreads = [int(statistics.median(sizes)) + 1, int(span) + 1]

    def bound() -> dtpbench.Condition:
        x, y = draw.sample(problem.point_names, 2)
        spread = draw.choice(spreads)
        limit = schedule[x] - schedule[y] + draw.randrange(-spread, spread)
        return problem.point(x) - problem.point(y) <= limit

    while True:
        yield bound() | bound() if draw.random() < 0.25 else bound()


def random_edits(problem: dtpbench.Problem, seed: int) -> list[Edit]:
    """A planner's session, in which a scope that breaks the plan is popped next."""
    draw = random.Random(seed)
    conditions = random_conditions(problem, draw)
    solver = dtpbench.Solver(problem)
    edits: list[Edit] = []
    broken = False
    while len(edits) < EDITS:
        kinds = ["assume"] * 3 + ["push"] * 3 * (solver.depth < DEEPEST)
        kinds += ["add", "add", "pop", "pop"] * (solver.depth > 0)
        kind = "pop" if broken else draw.choice(kinds)
        edits.append(Edit(kind, None if kind == "pop" else next(conditions)))
        broken = apply(solver, edits[-1]).status == "unsat" and kind != "assume"
    return edits


def apply(solver: dtpbench.Solver, edit: Edit) -> dtpbench.Result:
    change(solver, edit)
    return solver.solve([edit.condition] if edit.kind == "assume" else [])


def change(solver: Any, edit: Edit) -> None:
    """Works on a dtpbench solver and on a Z3 one alike."""
    if edit.kind in ("push", "pop"):
        getattr(solver, edit.kind)()
    if edit.kind in ("push", "add"):
        solver.add(edit.condition)


def incrementally(problem: dtpbench.Problem, edits: list[Edit]) -> list[dtpbench.Result]:
    solver = dtpbench.Solver(problem)
    return [apply(solver, edit) for edit in edits]


def afresh(problem: dtpbench.Problem, edits: list[Edit]) -> Iterator[tuple[dtpbench.Result, float]]:
    """Building each step's problem is not charged."""
    editor = dtpbench.Solver(problem)
    for edit in edits:
        change(editor, edit)
        current = editor.to_problem()
        if edit.kind == "assume":
            current.add(edit.condition)
        yield timed(dtpbench.solve, current)


def with_z3(problem: dtpbench.Problem, edits: list[Edit]) -> tuple[list[str], float]:
    """Z3 is charged neither for building its terms nor for reading or checking its models."""
    variable = z3.Int if problem.domain == "integer" else z3.Real

    def atom(bound: Any) -> Any:
        x, y = (0 if name is None else variable(name) for name in (bound.x, bound.y))
        return x - y < bound.limit if bound.strict else x - y <= bound.limit

    def term(disjunction: Disjunction) -> Any:
        return z3.Or([z3.And([atom(bound) for bound in each]) for each in disjunction])

    given = [term(each.disjuncts) for each in problem.constraints]
    script = [
        Edit(
            kind,
            None if condition is None else term(stated(problem).flatten(formula_of(condition))),
        )
        for kind, condition in edits
    ]

    def play() -> list[str]:
        solver = z3.SimpleSolver()
        # Z3's engine for difference logic, about twice as fast on these edits as its default.
        solver.set("arith.solver", 1)
        solver.add(given)
        answers = []
        for edit in script:
            change(solver, edit)
            answers.append(str(solver.check(*[edit.condition] * (edit.kind == "assume"))))
        return answers

    return timed(play)


def edited_problems(corpus: Path) -> Iterator[tuple[str, dtpbench.Problem]]:
    """The satisfiable file of median size in each industrial set, and the first 10 x 10 shop."""
    sets = defaultdict(list)
    for row in table(corpus / "expected.tsv"):
        file, expected = list(row.values())[:2]
        if "industrial" in file and expected == "sat":
            sets[Path(file).parent].append(file)
    for files in sets.values():
        file = sorted(files, key=lambda file: (corpus / file).stat().st_size)[len(files) // 2]
        yield file, dtpbench.read(corpus / file)
    shop = next(
        row for row in table(corpus / "optima.tsv") if row["jobs"] == row["machines"] == "10"
    )
    horizon = int(int(shop["optimum"]) * HORIZON_OVER_OPTIMUM)
    yield f"{shop['file']} <= {horizon}", dtpbench.read(corpus / shop["file"], horizon=horizon)


def compare_edits(corpus: Path, seed: int) -> None:
    titles = ["unsat", "reused", "Solver", "afresh", "Z3", "x afresh", "x Z3"]
    print(f"{f'{EDITS} edits':<24}", *[f"{title:>8}" for title in titles])
    for name, problem in edited_problems(corpus):
        edits = random_edits(problem, seed)
        results, ours = timed(incrementally, problem, edits)
        fresh_results, fresh_times = zip(*afresh(problem, edits), strict=True)
        z3_answers, theirs = with_z3(problem, edits)
        answers = [result.status for result in results]
        if not answers == z3_answers == [result.status for result in fresh_results]:
            sys.exit(f"{name}: the three solvers disagree")
        fresh = sum(fresh_times)
        counts = [Counter(answers)["unsat"], sum(not result.stats for result in results)]
        cells = [*map(str, counts), *[f"{each:.3f}" for each in (ours, fresh, theirs)]]
        cells += [f"{each / ours:.1f}" for each in (fresh, theirs)]
        print(f"{name:<24}", *[f"{cell:>8}" for cell in cells], flush=True)
    print("reused: edits that the previous schedule survived, so that nothing was searched")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("corpus", type=Path, help="the folder that holds optima.tsv")
    parser.add_argument("--only", choices=["minimize", "edits"])
    parser.add_argument("--seed", type=int, default=0, help="of the edits")
    args = parser.parse_args()
    if not (args.corpus / "optima.tsv").exists():
        print(f"planning: skipped, as there is no corpus at {args.corpus}")
        return
    if args.only != "edits":
        compare_minimize(args.corpus)
    if args.only != "minimize":
        compare_edits(args.corpus, args.seed)


if __name__ == "__main__":
    main()
