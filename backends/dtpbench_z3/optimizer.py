"""Minimises with Z3's own optimiser."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from typing import Any

from dtpbench.plugin import (
    FLAG,
    Cost,
    Declined,
    Goal,
    LoweredLiteral,
    NormalForm,
    Optimizer,
    Progress,
    Run,
    Standby,
)
from dtpbench_z3.replies import count_effort, milliseconds_left, value_texts

# Far below the 4,300 digits that Python will convert to text.
_WIDEST = 2**4096
_RESOURCE_UNITS_PER_STEP = 100_000


class Z3Optimizer(Optimizer):
    def __init__(self, worker: Standby) -> None:
        self._worker = worker

    def improve(self, form: NormalForm, goal: Goal, run: Run) -> Iterator[Progress]:
        return self._search(form, goal, _difference(form, goal), 1, run)

    def reduce(self, form: NormalForm, cost: Cost, run: Run) -> Iterator[Progress]:
        weights = [*cost.points.values(), *(weight for _, weight in cost.penalties)]
        return self._search(form, cost, _sum(cost), 1 + sum(map(abs, weights)), run)

    def _search(
        self, form: NormalForm, goal: Goal | Cost, objective: Iterator[str], factor: int, run: Run
    ) -> Iterator[Progress]:
        if factor * form.path_bound >= _WIDEST:
            raise Declined("the constants are too long to write out")
        script = "\n".join([*_assertions(form, run.check), *objective])
        found = self._worker.stream(_improve, run, script, form.points, form.flags, goal)
        with closing(found):
            for progress in found:
                if progress.ending or (
                    isinstance(goal, Goal)
                    and _value(goal, progress.times, progress.flags) < -form.path_bound
                ):
                    # The caller stops here, and a stream that is closed early costs the worker.
                    deque(found, 0)
                yield progress


def _value(goal: Goal | Cost, times: Sequence[int], flags: Sequence[bool]) -> int:
    return goal.value(times, flags) if isinstance(goal, Cost) else times[goal.x] - times[goal.y]


def _number(value: int) -> str:
    return str(value) if value >= 0 else f"(- {-value})"


def _term(literal: LoweredLiteral) -> str:
    x, y, r = literal
    if x == FLAG:
        return f"f{y}" if r else f"(not f{y})"
    return f"(<= (- p{x} p{y}) {_number(r)})"


def _joined(operator: str, empty: str, terms: list[str]) -> str:
    return f"({operator} {' '.join(terms)})" if len(terms) > 1 else "".join(terms) or empty


def _assertions(form: NormalForm, check: Callable[[], None]) -> Iterator[str]:
    yield from (f"(declare-const p{point} Int)" for point in range(form.points))
    yield from (f"(declare-const f{flag} Bool)" for flag in range(form.flags))
    for constraint in form.constraints:
        check()
        disjuncts = [_joined("and", "true", list(map(_term, each))) for each in constraint]
        yield f"(assert {_joined('or', 'false', disjuncts)})"


def _sum(cost: Cost) -> Iterator[str]:
    """Wishes alone are soft assertions. Beside times, they are terms of the one objective."""
    if not cost.points:
        yield "" if cost.penalties else "(declare-const cost Int) (assert (= cost 0))"
    else:
        terms = [f"(* {_number(factor)} p{point})" for point, factor in cost.points.items()]
        terms += [f"(ite {_term(literal)} 0 {weight})" for literal, weight in cost.penalties]
        yield f"(assert (= p0 0)) (declare-const cost Int) (assert (= cost (+ {' '.join(terms)})))"


def _difference(form: NormalForm, goal: Goal) -> Iterator[str]:
    """Any solution can be shifted, so `y` is 0, and the objective stays within difference logic.

    Z3 may never finish with an unbounded objective. So it gets a floor that only such a one can
    reach, below every simple path.
    """
    yield f"(declare-const cost Int) (assert (= p{goal.y} 0)) (assert (>= cost p{goal.x}))"
    yield f"(assert (>= cost (- {form.path_bound + 1})))"


def _improve(
    run: Run, script: str, points: int, flags: int, goal: Goal | Cost
) -> Iterator[Progress]:
    import z3

    def solution(model: Any) -> tuple[list[int], list[bool]]:
        values = value_texts(model)
        return (
            [int(values.get(f"p{point}", 0)) for point in range(points)],
            [values.get(f"f{flag}") == "true" for flag in range(flags)],
        )

    context = z3.Context()
    optimizer = z3.Optimize(ctx=context)
    optimizer.from_string(script)
    if isinstance(goal, Cost) and goal.penalties and not goal.points:
        for (_, flag, wanted), weight in goal.penalties:
            wish = z3.Bool(f"f{flag}", context)
            cost = optimizer.add_soft(wish if wanted else z3.Not(wish), str(weight))
    else:
        cost = optimizer.minimize(z3.Int("cost", context))
    # No times are hinted: given one that breaks a bound, Z3 calls an invalid model optimal.
    for flag, value in goal.hinted_flags.items():
        optimizer.set_initial_value(z3.Bool(f"f{flag}", context), value)
    if goal.steps is not None:
        optimizer.set(rlimit=min(goal.steps * _RESOURCE_UNITS_PER_STEP, 2**32 - 1))
    run.translated()
    optimizer.set(timeout=milliseconds_left(run))

    def work(report: Callable[[Progress], None]) -> None:
        optimizer.set_on_model(lambda model: report(Progress(*solution(model))))
        verdict = optimizer.check()
        count_effort(optimizer, run)
        if verdict == z3.unsat:
            report(Progress(ending="proved"))
        elif verdict == z3.sat:
            times, values = solution(optimizer.model())
            is_best = str(_value(goal, times, values)) == str(cost.lower()) == str(cost.upper())
            report(Progress(times, values, ending="proved" if is_best else None))

    yield from run.stream(work, context.interrupt)
