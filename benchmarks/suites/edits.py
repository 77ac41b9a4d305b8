"""`Solver` against the incremental modes of Z3 and Yices, and against solving afresh."""

import random
import statistics
import sys
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from time import perf_counter
from typing import Any, NamedTuple

import z3

import dtpbench
from benchmarks.harness import Bench, Timing, run_program, suite, table, timed, versus
from dtpbench.model.expressions import formula_of
from dtpbench.model.literals import Bound, Disjunction, literals_of
from dtpbench.model.problem import stated
from dtpbench.plugin import over_integers

LIMIT = 60
EDITS = 1000
DEEPEST = 8
# Loose enough to leave room for edits, and tight enough that many of them fail.
HORIZON_OVER_OPTIMUM = 1.15
CHARGED = (
    "Each is timed from the problem and the edits, ready in its own form, to the last answer. "
    "That is Python objects for Solver and Z3, and a script for a Yices process. Only Solver also "
    "hands over and verifies every schedule."
)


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


def afresh(problem: dtpbench.Problem, edits: list[Edit]) -> tuple[list[str], float]:
    """Building each step's problem is not charged."""
    editor, answers, seconds = dtpbench.Solver(problem), [], 0.0
    for edit in edits:
        change(editor, edit)
        current = editor.to_problem()
        if edit.kind == "assume":
            current.add(edit.condition)
        started = perf_counter()
        answers.append(dtpbench.solve(current).status)
        seconds += perf_counter() - started
    return answers, seconds


def as_smtlib(problem: dtpbench.Problem, edits: list[Edit]) -> tuple[str, list[Edit]]:
    """The problem and the edits in the integer logic, which suits both peers best."""
    if over_integers(problem).scale != 1:
        sys.exit(f"{problem.name} does not have whole, non-strict bounds")
    symbols = {name: f"p{index}" for index, name in enumerate([None, *problem.point_names])}

    def atom(bound: Bound) -> str:
        x, y, limit, _ = bound.over_integers()
        return f"(<= (- {symbols[x]} {symbols[y]}) {limit if limit >= 0 else f'(- {-limit})'})"

    def joined(operator: str, terms: list[str]) -> str:
        return terms[0] if len(terms) == 1 else f"({operator} {' '.join(terms)})"

    def term(disjunction: Disjunction) -> str:
        return joined("or", [joined("and", list(map(atom, each))) for each in disjunction])

    def written(condition: Any) -> str | None:
        return None if condition is None else term(stated(problem).flatten(formula_of(condition)))

    lines = [f"(declare-fun {symbol} () Int)" for symbol in symbols.values()]
    lines += [f"(assert {term(each.disjuncts)})" for each in problem.constraints]
    return "\n".join(lines), [Edit(kind, written(condition)) for kind, condition in edits]


def with_z3(given: str, edits: list[Edit]) -> tuple[list[str], float]:
    conditions = [f"(assert {edit.condition or 'true'})" for edit in edits]
    terms = list(z3.parse_smt2_string("\n".join([given, *conditions])))
    fixed, changing = terms[: -len(edits)], terms[-len(edits) :]

    def play() -> list[str]:
        solver = z3.SimpleSolver()
        # Z3's engine for difference logic, about twice as fast on these edits as its default.
        solver.set("arith.solver", 1)
        solver.add(fixed)
        answers = []
        for (kind, _), term in zip(edits, changing, strict=True):
            change(solver, Edit(kind, term))
            answers.append(str(solver.check(*[term] * (kind == "assume"))))
        return answers

    return timed(play)


def with_yices(given: str, edits: list[Edit], bench: Bench) -> tuple[list[str] | None, float]:
    commands = {
        "pop": "(pop 1) (check-sat)",
        "add": "(assert {}) (check-sat)",
        "push": "(push 1) (assert {}) (check-sat)",
        "assume": "(push 1) (assert {}) (check-sat) (pop 1)",
    }
    steps = [commands[kind].format(condition) for kind, condition in edits]
    script = bench.file("edits.smt2")
    script.write_text("\n".join(["(set-logic QF_IDL)", given, *steps]))
    output, seconds = run_program(["yices-smt2", "--incremental", script], bench.limit(LIMIT))
    return None if output is None else output.split(), seconds


def edited_problems(bench: Bench) -> Iterator[tuple[str, dtpbench.Problem]]:
    """The satisfiable file of median size in each industrial set, and the first 10 x 10 shop."""
    corpus, sets = bench.corpus, defaultdict(list)
    for row in bench.rows("expected.tsv"):
        if "industrial" in row["file"] and row["expected"] == "sat":
            sets[Path(row["file"]).parent].append(row["file"])
    for files in sets.values():
        file = sorted(files, key=lambda file: (corpus / file).stat().st_size)[len(files) // 2]
        yield file, dtpbench.read(corpus / file)
    shop = next(row for row in bench.rows("optima.tsv") if row["jobs"] == row["machines"] == "10")
    horizon = int(int(shop["optimum"]) * HORIZON_OVER_OPTIMUM)
    yield f"{shop['file']} <= {horizon}", dtpbench.read(corpus / shop["file"], horizon=horizon)


def measure(bench: Bench, problem: dtpbench.Problem) -> dict[str, float]:
    session = random_edits(problem, bench.seed)
    results, ours = timed(lambda: incrementally(problem, session))
    answers = [result.status for result in results]
    given, written = as_smtlib(problem, session)
    others = {
        "Solver, afresh": afresh(problem, session),
        "z3": with_z3(given, written),
        "yices": with_yices(given, written, bench),
    }
    for solver, (theirs, _) in others.items():
        if theirs not in (answers, None):
            sys.exit(f"{problem.name}: Solver and {solver} disagree")
    times = {"Solver": ours} | {solver: seconds for solver, (_, seconds) in others.items()}
    return times | {"reused": sum(not result.stats for result in results)}


@suite(needs_corpus=True)
def edits(bench: Bench) -> Iterator[str]:
    limit, timings, rows = bench.limit(LIMIT), [], []
    for name, problem in bench.sample(edited_problems(bench)):
        times = bench.kept((name, limit), partial(measure, bench, problem))
        reused = times.pop("reused")
        timings += [Timing(solver, name, seconds) for solver, seconds in times.items()]
        shown = [each if each < limit else f"over {limit:g}" for each in times.values()]
        rows.append([f"`{name}`", *shown, reused])
    title = f"Sessions of {EDITS:,} edits, with a solve after each"
    yield versus(title, timings, limit, charged=CHARGED)
    header = [f"{solver} (s)" for solver in times]
    yield table(["Problem", *header, "Edits settled without a search"], rows)
