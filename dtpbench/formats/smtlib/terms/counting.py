"""Counts, as z3py writes them: Z3's own operators, and sums of `ite`s between constants."""

from collections.abc import Iterable, Mapping

from dtpbench.errors import InputError
from dtpbench.formats.constants import checked_width
from dtpbench.model.formula import Formula, Tally, conjunction
from dtpbench.model.numbers import Number, simplest

COUNTERS = {"at-most": "<=", "at-least": ">=", "pble": "<=", "pbge": ">=", "pbeq": "="}
_OPPOSITES = {"<": ">=", ">": "<=", "!=": "="}


def counted(operator: str, indices: list[Number], operands: list[Formula]) -> Formula:
    """`((_ pble limit weight ...) operand ...)`; `at-most` and `at-least` have no weights."""
    weighs = operator.startswith("pb")
    if len(indices) != 1 + weighs * len(operands):
        raise InputError(f"'{operator}' takes a limit" + " and a weight for each operand" * weighs)
    weights = indices[1:] if weighs else [1] * len(operands)
    return Tally(operands, weights, COUNTERS[operator], indices[0])


class Total:
    """A constant, plus the weights of the conditions that hold."""

    __slots__ = ("offset", "weights")

    def __init__(self, weights: Mapping[Formula, Number], offset: Number) -> None:
        self.weights, self.offset = weights, offset

    def compared_with_zero(self, relation: str) -> Formula:
        if relation in _OPPOSITES:
            return self.compared_with_zero(_OPPOSITES[relation]).negated()
        return Tally(self.weights, self.weights.values(), relation, -self.offset)


def sum_of(parts: Iterable[tuple[Number, Total]]) -> Total:
    """Each part comes with a factor."""
    weights: dict[Formula, Number] = {}
    offset: Number = 0
    for factor, part in parts:
        offset = _checked(offset + factor * part.offset)
        if factor == 1 and not weights:
            weights.update(part.weights)
            continue
        for condition, weight in part.weights.items():
            weights[condition] = _checked(weights.get(condition, 0) + factor * weight)
    return Total(weights, offset)


def either(condition: Formula, then: Total, otherwise: Total) -> Total:
    """An `ite`: its second branch and, while the condition holds, the difference."""
    more = sum_of([(1, then), (-1, otherwise)])
    weights = {conjunction([condition, each]): w for each, w in more.weights.items() if w}
    weights |= {condition: more.offset} if more.offset else {}
    return sum_of([(1, otherwise), (1, Total(weights, 0))])


def _checked(number: Number) -> Number:
    checked_width(number)
    return simplest(number)
