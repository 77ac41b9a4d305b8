"""Numbers that depend on conditions, and how they are taken apart case by case."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

from dtpbench.errors import InputError
from dtpbench.formats.constants import checked_width
from dtpbench.formats.smtlib.terms.counting import Total
from dtpbench.model.formula import Formula, if_then_else
from dtpbench.model.linear import Linear
from dtpbench.model.numbers import Number
from dtpbench.support import limits

ARITHMETIC = ("+", "-", "*", "/")
Pair = tuple["Numeric", "Numeric"]


class Choice:
    """A numeric `ite`. It is lifted out of the comparison it ends up in, so it adds no point.

    An objective needs what lifting loses: the branches as they were `written` and, if the condition
    compares other `ite`s, its greater and its lesser side.
    """

    __slots__ = ("condition", "has_points", "otherwise", "sides", "then", "written")

    def __init__(self, condition: Formula, then: "Lifted", otherwise: "Lifted") -> None:
        self.condition = condition
        self.then = then
        self.otherwise = otherwise
        self.has_points: bool = has_points(then) or has_points(otherwise)
        self.written: Pair = then, otherwise
        self.sides: Pair | None = None


class Mixture(NamedTuple):
    """A sum with points and conditions in it. Each part comes with a factor.

    Lifting doubles a sum with each `ite`, so it waits for a comparison; an objective needs none.
    """

    linear: Linear
    parts: tuple[tuple[Choice | Total, Number], ...]


Lifted = Linear | Choice
Numeric = Lifted | Total | Mixture
Value = Formula | Numeric


def is_numeric(value: Value) -> bool:
    return isinstance(value, Numeric)


def has_points(value: Numeric) -> bool:
    if isinstance(value, Linear):
        return bool(value.terms)
    return value.has_points if isinstance(value, Choice) else isinstance(value, Mixture)


class Lifting:
    """All work is charged to an allowance, so that no file can explode."""

    def __init__(self, allowance: int) -> None:
        self._allowance = allowance
        self.forget()

    def forget(self) -> None:
        """Free what was kept of earlier terms."""
        self._choices: dict[tuple[Formula, Lifted, Lifted], Choice] = {}
        self._lifted: dict[tuple[str, Lifted, Lifted], Any] = {}
        self._opened: dict[Total | Mixture, Lifted] = {}
        self._sides: dict[Formula, Pair] = {}

    def spend(self, steps: int) -> None:
        self._allowance -= steps
        if self._allowance < 0:
            raise InputError(
                f"terms expand past the limit of {limits.MAX_SMTLIB_EXPANSION:,} steps"
            )

    def _mix(self, summands: list[tuple[Number, Numeric]]) -> Linear | Mixture:
        terms: list[tuple[str, Number]] = []
        offset: Number = 0
        factors: dict[Choice | Total, Number] = {}
        for factor, value in summands:
            if isinstance(value, Choice | Total):
                value = Mixture(Linear(), ((value, 1),))
            linear, parts = value if isinstance(value, Mixture) else (value, ())
            self.spend(1 + (len(linear.terms) + len(parts)) // 4)
            terms += [(point, factor * k) for point, k in linear.terms]
            self.spend(checked_width(offset := offset + factor * linear.offset) // 512)
            for part, k in parts:
                factors[part] = factors.get(part, 0) + factor * k
        linear, parts = Linear.of(terms, offset), tuple([p for p in factors.items() if p[1]])
        self.spend(sum(checked_width(k) // 512 for _, k in (*linear.terms, *parts)))
        return Mixture(linear, parts) if parts else linear

    def _open(self, value: Numeric) -> Lifted:
        """A sum that meets a point in a comparison is lifted after all."""
        if isinstance(value, Lifted):
            return value
        if value not in self._opened:
            if isinstance(value, Total):
                lifted: Lifted = Linear((), value.offset)
                for condition, weight in reversed(list(value.weights.items())):
                    term = self._choice(condition, Linear((), weight), Linear())
                    lifted = self._lift("+", term, lifted)
            else:
                lifted = value.linear
                for part, factor in value.parts:
                    term = self._open(part)
                    if factor not in (1, -1):
                        term = self._lift("*", Linear((), factor), term)
                    lifted = self._lift("-" if factor == -1 else "+", lifted, term)
            self._opened[value] = lifted
        return self._opened[value]

    def _choice(self, condition: Formula, then: Numeric, otherwise: Numeric) -> Lifted:
        key = (condition, self._open(then), self._open(otherwise))
        if key[1] == key[2]:
            return key[1]
        if key not in self._choices:
            self._choices[key] = choice = Choice(*key)
            choice.written, choice.sides = (then, otherwise), self._sides.get(condition)
        return self._choices[key]

    def _lift(self, operator: str, left: Lifted, right: Lifted) -> Any:
        """Apply an operator under every `ite` of its operands, each shared part once."""
        if isinstance(left, Linear) and isinstance(right, Linear):
            return self._calculate(operator, left, right)
        done = self._lifted
        join: Callable[..., Value] = self._choice if operator in ARITHMETIC else if_then_else
        pending = [(operator, left, right)]
        while pending:
            _, a, b = key = pending[-1]
            if key in done:
                pending.pop()
                continue
            self.spend(1)
            if isinstance(a, Choice) and isinstance(b, Choice) and a.condition == b.condition:
                condition = a.condition
                cases = [(operator, a.then, b.then), (operator, a.otherwise, b.otherwise)]
            elif isinstance(a, Choice):
                condition, cases = a.condition, [(operator, a.then, b), (operator, a.otherwise, b)]
            elif isinstance(b, Choice):
                condition, cases = b.condition, [(operator, a, b.then), (operator, a, b.otherwise)]
            else:
                done[key] = self._calculate(operator, a, b)
                continue
            if missing := [case for case in cases if case not in done]:
                pending += missing
            else:
                done[key] = join(condition, done[cases[0]], done[cases[1]])
        return done[operator, left, right]

    def _calculate(self, operator: str, left: Linear, right: Linear) -> Value:
        self.spend((len(left.terms) + len(right.terms)) // 4)
        if operator not in ARITHMETIC:
            return left.minus(right).compared_with_zero(operator)
        if operator in "+-":
            result = left.plus(right) if operator == "+" else left.minus(right)
        elif operator == "*" and not left.terms:
            result = right.times(left.offset)
        elif right.terms:
            raise InputError(f"'{operator}' by a point is outside difference logic")
        elif operator == "/" and right.offset == 0:
            raise InputError("division by zero")
        else:
            result = left.times(right.offset if operator == "*" else 1 / Fraction(right.offset))
        for number in (result.offset, *(coefficient for _, coefficient in result.terms)):
            self.spend(1 + checked_width(number) // 512)
        return result
