"""Random draws that never change: the libraries promise no stable integers across versions."""

import operator
from collections.abc import Iterable
from typing import TypeVar

from dtpbench.errors import InputError

T = TypeVar("T")
_WORD = 2**64


class Draws:
    """The SplitMix64 generator."""

    def __init__(self, seed: int) -> None:
        self._state = operator.index(seed) % _WORD

    def _word(self) -> int:
        self._state = mixed = (self._state + 0x9E3779B97F4A7C15) % _WORD
        mixed = (mixed ^ mixed >> 30) * 0xBF58476D1CE4E5B9 % _WORD
        mixed = (mixed ^ mixed >> 27) * 0x94D049BB133111EB % _WORD
        return mixed ^ mixed >> 31

    def between(self, low: int, high: int) -> int:
        """A uniform integer, both ends included."""
        low = operator.index(low)  # NumPy's integers would overflow.
        count = operator.index(high) - low + 1
        while True:
            value, span = self._word(), _WORD
            while span < count:
                value, span = value * _WORD + self._word(), span * _WORD
            if value < span - span % count:
                return low + value % count

    def shuffled(self, items: Iterable[T]) -> list[T]:
        order = list(items)
        for last in range(len(order) - 1, 0, -1):
            other = self.between(0, last)
            order[last], order[other] = order[other], order[last]
        return order


def require_at_least(least: int, **parameters: int) -> None:
    for name, value in parameters.items():
        if value < least:
            raise InputError(f"{name} must be at least {least}, found {value}")
