"""The opening steps of a proof as they are written, with its quantities and what is known of them.

docs/proof-format.md has the terms. Points go by their lowered numbers.
"""

from collections.abc import Iterable, Sequence
from math import inf
from typing import Any, NamedTuple

from dtpbench.model.literals import Bound as StatedBound
from dtpbench.model.numbers import Number, number_text
from dtpbench.solving.normal_form import Lowering

Bound = tuple[int, int]
Disjuncts = Sequence[Sequence[Bound]]


class Equation(NamedTuple):
    """Factors by quantity, of a sum that is zero."""

    step: int
    factors: dict[int, int]


def opposite(bound: Bound) -> Bound:
    return bound[0] ^ 1, -bound[1] - 1


def is_true(boolean: int, value: object = True) -> Bound:
    return (boolean ^ 1, -1) if value else (boolean, 0)


def flat(pairs: Iterable[tuple[int, int]]) -> list[int]:
    return [number for pair in pairs for number in pair]


def text_of(numbers: Any) -> str:
    try:
        return str(numbers).replace(" ", "")
    except ValueError:
        # `str` refuses very long integers.
        is_list = isinstance(numbers, list)
        return f"[{','.join(map(text_of, numbers))}]" if is_list else number_text(numbers)


class Sheet:
    """`facts` has each view's limit, and `ends` the two points of each view of a difference."""

    def __init__(self, lowering: Lowering, is_integer: bool) -> None:
        self.lines: list[str] = []
        self.names: dict[str | None, int] = {None: 0}
        self.facts: list[Any] = []
        self.refuted = False
        self.ends: dict[int, tuple[int, int]] = {}
        self.proved: dict[tuple[Bound, ...], int] = {}
        self._lowering, self._is_integer = lowering, is_integer
        self._points = list(lowering.point_index)
        self._differences: dict[tuple[int, int], int] = {}

    def step(self, rule: str, arguments: list[Any]) -> int:
        """Returns its number. The header is step 1."""
        self.lines.append(f"{rule} {text_of(arguments)}\n")
        return len(self.lines) + 1

    def name(self, text: str | None) -> int:
        return self.names.setdefault(text, len(self.names))

    def point_name(self, point: int) -> int:
        return self.name(self._points[point])

    def quantity(self, least: Any, most: Any) -> int:
        self.facts += most, -least
        return len(self.facts) - 2

    def difference(self, x: int, y: int, declare: bool = True) -> int:
        if (view := self._differences.get((x, y))) is None:
            if declare:
                self.step("difference", [self.point_name(x), self.point_name(y)])
            view = self.quantity(0, 0) if x == y else self.quantity(-inf, inf)
            self._differences[y, x], self._differences[x, y] = view ^ 1, view
            self.ends[view], self.ends[view ^ 1] = (x, y), (y, x)
        return view

    def grid(self, limit: Number, strict: bool = False) -> int:
        if self._is_integer:
            return int(StatedBound(None, None, limit, strict).over_integers().limit)
        return int(limit * self._lowering.scale) - (strict and self._lowering.steps > 1)

    def stated(self, bound: StatedBound) -> Bound:
        index = self._lowering.point_index
        return self.difference(index[bound.x], index[bound.y]), self.grid(bound.limit, bound.strict)

    def sum(self, terms: Sequence[tuple[int, int]], rule: str = "sum", *arguments: Any) -> Equation:
        """A new quantity, which comes last in its equation: the sum of factors times views."""
        step = self.step(rule, list(arguments) if arguments else flat(terms))
        factors: dict[int, int] = {}
        for factor, view in terms:
            factors[view // 2] = factors.get(view // 2, 0) + (-factor if view % 2 else factor)
        least, most = (sum(f * self.facts[view ^ side] for f, view in terms) for side in (1, 0))
        return Equation(step, factors | {self.quantity(-least, most) // 2: -1})

    def combine(self, multiples: Sequence[tuple[int, Equation]]) -> Equation:
        factors: dict[int, int] = {}
        for multiple, equation in multiples:
            for quantity, factor in equation.factors.items():
                factors[quantity] = factors.get(quantity, 0) + multiple * factor
        step = self.step("combine", flat((multiple, each.step) for multiple, each in multiples))
        return Equation(step, {quantity: f for quantity, f in factors.items() if f})

    def nogood(self, rule: str, bounds: Sequence[Bound], hints: list[Any], *rest: Any) -> int:
        if (step := self.proved.get(key := tuple(bounds))) is None:
            step = self.proved[key] = self.step(rule, [flat(bounds), hints, *rest])
            if len(bounds) == 1:
                self.add_fact(opposite(bounds[0]))
            self.refuted |= not bounds
        return step

    def add_fact(self, bound: Bound) -> None:
        view, limit = bound
        self.refuted |= self.facts[view ^ 1] < -limit
        self.facts[view] = min(self.facts[view], limit)


def total_of(equation: Equation) -> int:
    """The view of the sum that an equation defines."""
    return 2 * next(reversed(equation.factors))
