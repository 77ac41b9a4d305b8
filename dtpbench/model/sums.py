"""Weighted sums of points and of maxima. An absolute value is the maximum of two opposites."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from dtpbench.errors import InputError
from dtpbench.model.formula import Formula, conjunction, disjunction
from dtpbench.model.linear import Linear
from dtpbench.model.numbers import Number, simplest

# A factor, and the options of the maximum that it multiplies.
Peak = tuple[Number, tuple["Sum", ...]]
# One on each side of a comparison.
_MOST_COMPARED = 2
_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}


class Sum(NamedTuple):
    linear: Linear = Linear()
    peaks: tuple[Peak, ...] = ()

    @staticmethod
    def of(parts: Iterable["Sum"]) -> "Sum":
        """Adds many at once, and gathers equal maxima."""
        terms: list[tuple[str, Number]] = []
        offset: Number = 0
        factors: dict[tuple[Sum, ...], Number] = {}
        for linear, peaks in parts:
            terms += linear.terms
            offset += linear.offset
            for factor, options in peaks:
                factors[options] = factors.get(options, 0) + factor
        gathered = tuple([(simplest(k), options) for options, k in factors.items() if k])
        return Sum(Linear.of(terms, offset), gathered)

    def plus(self, other: "Sum") -> "Sum":
        return Sum(self.linear.plus(other.linear), self.peaks + other.peaks)

    def times(self, factor: Number) -> "Sum":
        peaks = tuple([(k * factor, options) for k, options in self.peaks if factor])
        return Sum(self.linear.times(factor), peaks)

    def absolute(self) -> "Sum":
        return greatest([self, self.times(-1)])

    def points(self) -> Iterator[str]:
        yield from (point for point, _ in self.linear.terms)
        for _, options in self.peaks:
            for option in options:
                yield from option.points()

    def value(self, times: Mapping[str, Any]) -> Number:
        terms, total = self.linear
        for point, factor in terms:
            total += factor * times[point]
        for factor, options in self.peaks:
            total += factor * max([option.value(times) for option in options])
        return simplest(total)

    def compared_with_zero(self, relation: str) -> Formula:
        """A maximum is below a limit if all its options are, and above it if one is."""
        if not self.peaks:
            return self.linear.compared_with_zero(relation)
        if relation in ("=", "!="):
            equal = conjunction([self.compared_with_zero("<="), self.compared_with_zero(">=")])
            return equal if relation == "=" else equal.negated()
        if len(self.peaks) > _MOST_COMPARED:
            raise InputError("a sum of maxima or absolute values can only be a cost")
        (factor, options), *others = self.peaks
        if factor < 0:
            return self.times(-1).compared_with_zero(_MIRRORED[relation])
        rest = Sum(self.linear, tuple(others))
        parts = [rest.plus(each.times(factor)).compared_with_zero(relation) for each in options]
        return conjunction(parts) if relation[0] == "<" else disjunction(parts)


def greatest(options: Iterable[Sum]) -> Sum:
    """The maximum of one or more sums. Of options that differ by a constant, one stays."""
    highest: dict[object, Sum] = {}
    for option in (each for given in options for each in _opened(given)):
        kind = frozenset(option.linear.terms), option.peaks
        if option.linear.offset > highest.setdefault(kind, option).linear.offset:
            highest[kind] = option
    first, *others = highest.values()
    return Sum(Linear(), ((1, (first, *others)),)) if others else first


def _opened(option: Sum) -> Iterable[Sum]:
    """A maximum within a maximum brings its own options, where it can."""
    if len(option.peaks) != 1 or option.peaks[0][0] <= 0:
        return (option,)
    (factor, inner), rest = option.peaks[0], Sum(option.linear)
    if factor == 1 and rest == Sum():
        return inner
    return (rest.plus(each.times(factor)) for each in inner)
