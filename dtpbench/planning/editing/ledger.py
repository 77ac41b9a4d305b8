"""A schedule that is changed in place, and models of it that later changes leave alone."""

import math
from collections.abc import Callable, Mapping
from itertools import islice
from typing import Any, NamedTuple

from dtpbench.checking.verifier import Valuation
from dtpbench.model.numbers import Number, divide
from dtpbench.model.statement import Statement
from dtpbench.planning.editing.network import Name
from dtpbench.solving.schedule import Schedule

# Up to this many whole numbers, copying them costs about as much as putting it off.
_FEW_NAMES = 100
# Changes that a ledger records, beyond the number of its values, before it is full.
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
        self.room = len(values) + _SPARE_ROOM
        self.helpers = 0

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
        return cls(statement, values, unit)

    def settle_helpers(self) -> None:
        """Work out those after the first so many `helpers`."""
        definitions = self._statement.definitions
        for helper in range(self.helpers, len(definitions)):
            self.values[helper] = self._truth(definitions[helper])
        self.helpers = len(definitions)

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
        if self.unit == 1 and len(points) + len(flags) <= _FEW_NAMES:
            model = Schedule(zip(points, map(self.values.__getitem__, points), strict=True))
            for name in flags:
                model[name] = bool(self.values[name])
            return model
        moment = _Moment(self, len(self.pages), self._statement, len(points), len(flags))
        return _Deferred.at(moment)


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
        model = {name: values.get(name, 0) for name in islice(statement.points, points)}
        if ledger.unit > 1:
            model = {name: divide(ticks, ledger.unit) for name, ticks in model.items()}
        return model | {name: bool(values.get(name)) for name in islice(statement.flags, flags)}


class _Deferred(Schedule):
    """Looks single values up in a ledger. Any other use first turns it into a plain `Schedule`."""

    _moment: _Moment | None = None

    @classmethod
    def at(cls, moment: _Moment) -> "_Deferred":
        model = cls()
        model._moment = moment
        # `json` takes a dictionary without entries for an empty one, and asks no further.
        for name in islice(moment.statement.points or moment.statement.flags, 1):
            dict.__setitem__(model, name, moment.value(name))  # type: ignore[misc]
        return model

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
