"""Arithmetic and logic on figures that timeouts leave partly unknown. `None` is undecided."""

import math
from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Interval:
    """A figure that is zero or more, and lies from `low` to `high`."""

    low: float
    high: float

    def __truediv__(self, other: "Interval") -> "Interval":
        return Interval(_divide(self.low, other.high), _divide(self.high, other.low))

    def below(self, limit: float) -> bool | None:
        return True if self.high < limit else False if self.low >= limit else None

    def above(self, limit: float) -> bool | None:
        return True if self.low > limit else False if self.high <= limit else None

    def between(self, low: float, high: float) -> bool | None:
        return every([self.above(low), self.below(high)])

    def __str__(self) -> str:
        low, high = _rounded(self.low), _rounded(self.high)
        if low == high:
            return low
        if math.isinf(self.high):
            return f">= {low}" if self.low else "?"
        return f"({low} to {high})" if self.low else f"<= {high}"


def every(facts: Iterable[bool | None]) -> bool | None:
    seen = set(facts)
    return False if False in seen else None if None in seen else True


def largest(figures: Iterable[Interval]) -> Interval:
    lows, highs = zip(*((each.low, each.high) for each in figures), strict=True)
    return Interval(max(lows), max(highs))


def smallest(figures: Iterable[Interval]) -> Interval:
    lows, highs = zip(*((each.low, each.high) for each in figures), strict=True)
    return Interval(min(lows), min(highs))


def _divide(above: float, below: float) -> float:
    """Two counts of zero are a tie."""
    return above / below if below else math.inf if above else 1.0


def _rounded(value: float) -> str:
    return f"{value:,.0f}" if value >= 10 else f"{value:.2g}"
