"""What a proof of a bound shows."""

from typing import NamedTuple

from dtpbench.model.numbers import Number
from dtpbench.solving.lowered import LoweredLiteral
from dtpbench.solving.normal_form import NormalForm


class Claim(NamedTuple):
    """`x - y` is at least `least`; above it, if `strict`."""

    x: str | None
    y: str | None
    least: Number
    strict: bool

    def in_units(self, denominator: int) -> tuple[int, bool]:
        """An infimum is a whole number of units, so a bound may be rounded up to one."""
        units: int = -(-self.least * denominator // 1)
        return units, self.strict and units == self.least * denominator

    def denial(self, form: NormalForm) -> LoweredLiteral:
        lowering = form._lowering
        units, strict = self.in_units(lowering.denominator)
        limit = units * lowering.steps - (not strict)
        return lowering.point_index[self.x], lowering.point_index[self.y], limit
