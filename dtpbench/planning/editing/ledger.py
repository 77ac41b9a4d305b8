"""A schedule that is changed in place, and models of it that later changes leave alone."""

import math
from collections.abc import Callable, Mapping
from itertools import chain, islice
from typing import Any, NamedTuple

from dtpbench.checking.verifier import Valuation
from dtpbench.model.numbers import Number, divide
from dtpbench.model.statement import Statement
from dtpbench.model.values import Model
from dtpbench.planning.editing.network import Name
from dtpbench.solving.schedule import Schedule

# Up to this many names, copying them costs about as much as putting it off.
_FEW_NAMES = 100
# Changes that a ledger records, beyond two for each value, before it is full.
_SPARE_ROOM = 1000
_MOST_PAGES_TO_READ = 32


class Values(dict[Name, Any]):
    """A name without an entry is at 0, or false."""

    def __missing__(self, name: Name) -> int:
        return 0


class Ledger(Valuation):
    """`values` has each point's time in ticks, `unit` to a unit of time, and each flag and helper.

    Each change is a page, with the values that it replaced. A page is there before its change.
    """

    def __init__(self, statement: Statement, values: Values, unit: int) -> None:
        self._statement = statement
        self.values = values
        self._values = values
        self.unit = self._unit = unit
        self.pages: list[dict[Name, Any]] = []
        self.room = 2 * len(values) + _SPARE_ROOM
        self._copy: Model = {}
        self._pages_copied = self.helpers = 0
        self.settle_helpers()

    @classmethod
    def of(cls, statement: Statement, model: Mapping[str, Any], unit: int) -> "Ledger":
        """The ticks are at least as fine as `unit` asks."""
        values = Values(model.items())
        if unit > 1 or not {int, bool}.issuperset(map(type, model.values())):
            unit = math.lcm(unit, *{value.denominator for value in model.values()})
            for name, value in model.items():
                if not isinstance(value, bool):
                    values[name] = value.numerator * (unit // value.denominator)
        values[None] = 0
        ledger = cls(statement, values, unit)
        if len(model) == len(statement.points) + len(statement.flags) <= _FEW_NAMES:
            ledger._copy = {name: model[name] for name in chain(statement.points, statement.flags)}
        return ledger

    def settle_helpers(self) -> None:
        """Work out those after the first so many `helpers`."""
        definitions = self._statement.definitions
        while self.helpers < len(definitions):
            self.values[self.helpers] = self._truth(definitions[self.helpers])
            self.helpers += 1

    def change(self, page: dict[Name, Any], name: Name, value: Any) -> None:
        page.setdefault(name, self.values[name])
        self.values[name] = value

    def carried_over(self, matters: Callable[[Name], bool]) -> "Ledger":
        """A ledger without pages, and with only the values that matter."""
        values = Values(each for each in self.values.items() if matters(each[0]))
        return Ledger(self._statement, values, self.unit)

    def model(self) -> Schedule:
        """Every point and flag that the problem has now."""
        points, flags = self._statement.points, self._statement.flags
        if (count := len(points) + len(flags)) <= _FEW_NAMES:
            return Schedule(self._copied(count))
        # `json` takes a dictionary without entries for an empty one, and asks no further.
        if (first := next(iter(points), None)) is not None:
            deferred = _Deferred({first: divide(self.values[first], self.unit)})
        else:
            deferred = _Deferred({name: bool(self.values[name]) for name in islice(flags, 1)})
        deferred._moment = _Moment(self, len(self.pages), self._statement, len(points), len(flags))
        return deferred

    def _copied(self, count: int) -> Model:
        """The last small model, brought up to date."""
        points, flags, copy = self._statement.points, self._statement.flags, self._copy
        stale: list[Any] = [name for page in self.pages[self._pages_copied :] for name in page]
        if len(copy) < count:
            stale += [name for name in chain(points, flags) if name not in copy]
            copy = dict.fromkeys(chain(points, flags), 0) | copy
        for name in stale:
            value = self.values[name]
            copy[name] = divide(value, self.unit) if name in points else bool(value)
        self._copy, self._pages_copied = copy, len(self.pages)
        return copy


class _Moment(NamedTuple):
    """A ledger when it had so many pages, and its problem so many points and flags."""

    ledger: Ledger
    pages: int
    statement: Statement
    points: int
    flags: int

    def value(self, name: str) -> Number | bool | None:
        """`None` where it would take a search to tell."""
        ledger, pages, statement, points, flags = self
        if len(ledger.pages) - pages > _MOST_PAGES_TO_READ:
            return None
        is_point = name in statement.points
        names, count = (statement.points, points) if is_point else (statement.flags, flags)
        if name not in names or not 0 <= (newer := len(names) - count) <= _MOST_PAGES_TO_READ:
            return None
        if newer and name in islice(reversed(names), newer):
            return None
        ticks = ledger.values[name]
        for page in reversed(ledger.pages[pages:]):
            ticks = page.get(name, ticks)
        return divide(ticks, ledger.unit) if is_point else bool(ticks)

    def whole(self) -> dict[str, Number | bool]:
        ledger, pages, statement, points, flags = self
        values = dict(ledger.values)
        for page in reversed(ledger.pages[pages:]):
            values.update(page)
        # Listed in one step, as another thread may be editing the solver.
        times, switches = [*islice(statement.points, points)], [*islice(statement.flags, flags)]
        model = {name: values.get(name, 0) for name in times}
        if ledger.unit > 1:
            model = {name: divide(ticks, ledger.unit) for name, ticks in model.items()}
        return model | {name: bool(values.get(name)) for name in switches}


class _Deferred(Schedule):
    """Looks single values up in a ledger. Any other use first turns it into a plain `Schedule`."""

    _moment: _Moment | None = None

    def __missing__(self, key: object) -> Number | bool:
        if not isinstance(key, str) or self._moment is None:
            return super().__missing__(key)
        if (value := self._moment.value(key)) is not None:
            return value
        self._fill()
        return self[key]

    def _fill(self) -> None:
        if self._moment is not None:
            dict.update(self, self._moment.whole())
        self.__class__ = Schedule  # type: ignore[assignment]
        vars(self).pop("_moment", None)


def _filling(method: str) -> Callable[..., Any]:
    def call(self: _Deferred, /, *arguments: Any, **named: Any) -> Any:
        for each in (self, *arguments):
            if isinstance(each, _Deferred):
                each._fill()
        return getattr(self, method)(*arguments, **named)

    return call


for _method in (
    *("__iter__", "__reversed__", "__len__", "__repr__", "__eq__", "__ne__", "__reduce_ex__"),
    *("__or__", "__ror__", "__ior__", "__setitem__", "__delitem__", "keys", "values", "items"),
    *("copy", "clear", "pop", "popitem", "setdefault", "update"),
):
    setattr(_Deferred, _method, _filling(_method))
