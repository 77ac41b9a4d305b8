"""Literals, addressed by the two cells of the flattened distance array that decide them.

A flag has two cells of its own after the matrix, and acts as a bound `a - b <= 0` between two
points that nothing else touches. So every test on a literal is the same for bounds and flags.
"""

from typing import NamedTuple

from dtpbench.plugin import FLAG, LoweredLiteral


class Literal(NamedTuple):
    """`x - y <= r`. `own` is the cell of d[y][x], and `opposite` that of d[x][y]."""

    x: int
    y: int
    r: int
    own: int
    opposite: int

    def negated(self) -> "Literal":
        return Literal(self.y, self.x, -self.r - 1, self.opposite, self.own)


def literal_of(lowered: LoweredLiteral, points: int) -> Literal:
    x, y, r = lowered
    if x != FLAG:
        return Literal(x, y, r, y * points + x, x * points + y)
    cell = points * points + 2 * y
    holds = Literal(FLAG, FLAG, 0, cell, cell + 1)
    return holds if r else holds.negated()
