"""The reply to `get-objectives`, in Z3's notation."""

from collections.abc import Iterator

from dtpbench.checking.account import account_of
from dtpbench.formats.smtlib.objectives import Aim
from dtpbench.model.numbers import Number
from dtpbench.model.problem import Problem, stated
from dtpbench.planning.minimizing.optimum import Optimum
from dtpbench.smt.models import symbol_text, value_text

_INFINITY = {1: "oo", -1: "(* (- 1) oo)"}


def objective_lines(objectives: list[list[Aim]], problem: Problem, best: Optimum) -> Iterator[str]:
    """A value that is not proved is an interval, from what is proved to the model's value."""
    totals = account_of(stated(problem), best.model or {}).totals
    for level, ((aim, *_), total) in enumerate(zip(objectives, totals, strict=True)):
        label = aim.label and (symbol_text(aim.label) if aim.is_soft else aim.label)
        yield f"({label} {_value(best, level, total, aim)})"


def _value(best: Optimum, level: int, total: Number, aim: Aim) -> str:
    sign, known = aim.sign, [each for each in best.objectives if each is not None]
    if best.status == "unbounded" and level == len(known):
        return _INFINITY[-sign]
    if best.status == "infimum" and level == len(known) - 1:
        step = "epsilon" if sign > 0 else "(* (- 1.0) epsilon)"
        return f"(+ {value_text(sign * known[-1], 'Real')} {step})" if known[-1] else step
    is_last = level == len(best.objectives) - 1
    # The lowest priority has a bound only once all the others are proved.
    if level < len(known) and (best.status != "feasible" or not (is_last or best.bound is None)):
        return value_text(sign * total, "Int")
    bound = best.bound if is_last and best.status == "feasible" else None
    proved = "0" if aim.is_soft else _INFINITY[-sign]
    proved = proved if bound is None else value_text(sign * bound, "Int")
    return "(interval {} {})".format(*(proved, value_text(sign * total, "Int"))[::sign])
