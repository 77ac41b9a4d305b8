"""A model as a user gets it."""

from typing import Any

from dtpbench.checking.verifier import Valuation
from dtpbench.model.expressions import Condition, Term, formula_of, sum_of
from dtpbench.model.formula import Flattener
from dtpbench.model.literals import names_in
from dtpbench.model.numbers import Number
from dtpbench.model.statement import Statement
from dtpbench.model.timing.clock import Clock
from dtpbench.model.values import Model


class Schedule(Model):
    """Values by name. It can also be asked for a point, any other term, or a condition."""

    # What its numbers count, for `on_clock`.
    _clock: Clock | None = None

    def __missing__(self, key: object) -> Number | bool:
        if isinstance(key, Term):
            return sum_of(key).value(self)
        if not isinstance(key, Condition):
            raise KeyError(key)
        statement = Statement()
        flat = Flattener(statement.definitions).flatten(formula_of(key))
        for name in {name for each in (flat, *statement.definitions) for name in names_in(each)}:
            if isinstance(name, str):
                (statement.flags if isinstance(self[name], bool) else statement.points)[name] = None
        return Valuation(statement, self).satisfied_disjunct(flat) is not None

    def get(self, key: Any, default: Any = None) -> Any:
        try:
            return self[key]
        except KeyError:
            return default

    def __contains__(self, key: object) -> bool:
        return self.get(key) is not None

    def copy(self) -> "Schedule":
        other = Schedule(self)
        if self._clock:
            other._clock = self._clock
        return other
