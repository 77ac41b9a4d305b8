"""A user's starting point for `minimize`."""

from collections.abc import Mapping
from typing import Any

from dtpbench.errors import InputError, excerpt
from dtpbench.model.expressions import Condition, Point, formula_of
from dtpbench.model.literals import Flag
from dtpbench.model.problem import Problem, stated
from dtpbench.model.timing.clock import time_of
from dtpbench.model.values import Model, on_clock


def hint_of(problem: Problem, hint: Mapping[Any, Any]) -> Model:
    """Its values for the problem's names. Other names may be left from an older plan."""
    if not isinstance(hint, Mapping):
        raise TypeError(f"expected a hint such as result.model, found {hint!r:.80}")
    statement = stated(problem)
    hint = on_clock(hint, statement.clock)
    given = {_name(key): value for key, value in hint.items() if value is not None}
    model: Model = {}
    for name in filter(given.__contains__, statement.points):
        try:
            model[name] = time_of(given[name], statement.clock)
        except (TypeError, InputError) as error:
            raise InputError(f"the hint for {excerpt(name)}: {error}") from None
    return model | {name: bool(given[name]) for name in statement.flags if name in given}


def _name(key: object) -> object:
    if isinstance(key, Condition) and isinstance(flag := formula_of(key), Flag) and flag.value:
        return flag.name
    return key.name if isinstance(key, Point) else key
