"""The operators with which constraints are written in Python."""

import math
from collections.abc import Iterable
from datetime import timedelta
from typing import NoReturn

from dtpbench.errors import InputError
from dtpbench.model.costs.wording import sum_text
from dtpbench.model.formula import (
    Flattener,
    Formula,
    Tally,
    conjunction,
    constant,
    disjunction,
    equivalence,
)
from dtpbench.model.linear import Linear
from dtpbench.model.literals import Definition
from dtpbench.model.notation import disjunction_text
from dtpbench.model.numbers import Constant, divide, exact
from dtpbench.model.sums import Peak, Sum, greatest
from dtpbench.model.timing.clock import Clock, Time, length_of, time_of
from dtpbench.model.timing.values import native

# A longer sum gathers equal points only when it is used, or `sum` would take quadratic time.
_MOST_GATHERED = 32


class Condition:
    """Something that may hold. Combine conditions with `|`, `&` and `~`."""

    __slots__ = ("_formula",)

    def __init__(self, formula: Formula) -> None:
        self._formula = formula

    def __or__(self, other: "Condition") -> "Condition":
        return any_of([self, other])

    def __and__(self, other: "Condition") -> "Condition":
        return all_of([self, other])

    def __invert__(self) -> "Condition":
        return Condition(self._formula.negated())

    def __eq__(self, other: object) -> "Condition":  # type: ignore[override]
        if isinstance(other, bool):
            other = Condition(constant(other))
        if not isinstance(other, Condition):
            return NotImplemented
        return _Equality(equivalence(self._formula, other._formula), self is other)

    def __ne__(self, other: object) -> "Condition":  # type: ignore[override]
        if not isinstance(other, Condition | bool):
            return NotImplemented
        return _Equality(formula_of(self == other).negated(), self is not other)

    __hash__ = object.__hash__

    def implies(self, other: "Condition") -> "Condition":
        return ~self | other

    def __repr__(self) -> str:
        definitions: list[Definition] = []
        flat = Flattener(definitions).flatten(self._formula)
        return f"<Condition: {disjunction_text(flat, '_h', definitions)}>"

    def __bool__(self) -> bool:
        raise TypeError(
            "a condition has no truth value, so Python would drop half of it: write "
            "(a) | (b) for `a or b`, (a) & (b) for `a and b`, ~a for `not a`, "
            "(x - y).between(3, 9) for `3 <= x - y <= 9`, and dtpbench.maximum for `max`"
        )


class _Equality(Condition):
    """To Python it still compares identity, which `in` and `index` rely on."""

    __slots__ = ("_truth",)

    def __init__(self, formula: Formula, truth: bool) -> None:
        super().__init__(formula)
        self._truth = truth

    def __bool__(self) -> bool:
        return self._truth


def formula_of(condition: Condition) -> Formula:
    if not isinstance(condition, Condition):
        raise TypeError(f"expected a condition such as x - y <= 5, found {condition!r}")
    return condition._formula


def any_of(conditions: Iterable[Condition]) -> Condition:
    """Holds when one of the conditions does; never, if there are none."""
    return Condition(disjunction([formula_of(condition) for condition in conditions]))


def all_of(conditions: Iterable[Condition]) -> Condition:
    """Holds when all of the conditions do."""
    return Condition(conjunction([formula_of(condition) for condition in conditions]))


def at_most(
    limit: Constant, conditions: Iterable[Condition], weights: Iterable[Constant] | None = None
) -> Condition:
    """Holds when the conditions that do hold number, or weigh, no more than the limit."""
    return _count(conditions, weights, "<=", limit)


def at_least(
    limit: Constant, conditions: Iterable[Condition], weights: Iterable[Constant] | None = None
) -> Condition:
    """Holds when the conditions that do hold number, or weigh, the limit or more."""
    return _count(conditions, weights, ">=", limit)


def exactly(
    limit: Constant, conditions: Iterable[Condition], weights: Iterable[Constant] | None = None
) -> Condition:
    """Holds when the conditions that do hold number, or weigh, just the limit."""
    return _count(conditions, weights, "=", limit)


def _count(
    conditions: Iterable[Condition],
    weights: Iterable[Constant] | None,
    relation: str,
    limit: Constant,
) -> Condition:
    if not isinstance(conditions, Iterable):
        raise TypeError(f"expected a limit and then a list of conditions, found {conditions!r:.80}")
    operands = [formula_of(condition) for condition in conditions]
    numbers = [1] * len(operands) if weights is None else list(map(exact, weights))
    if len(numbers) != len(operands):
        raise InputError(f"there are {len(numbers)} weights for {len(operands)} conditions")
    return Condition(Tally(operands, numbers, relation, exact(limit)))


class Term:
    """A weighted sum of points, maxima and constants. Comparing two gives a `Condition`."""

    __slots__ = ("_clock", "_linear", "_peaks")
    # Makes a NumPy scalar on the left hand the operation over to the term.
    __array_ufunc__ = None

    def __init__(
        self, linear: Linear, peaks: tuple[Peak, ...] = (), clock: Clock | None = None
    ) -> None:
        self._linear = linear
        self._peaks = peaks
        self._clock = clock

    def __add__(self, other: "Term | Time") -> "Term":
        linear, peaks = sum_of(other, self._clock)
        terms, offset = self._linear
        if len(terms) > _MOST_GATHERED >= len(linear.terms):
            linear = Linear(terms + linear.terms, offset + linear.offset)
        else:
            linear = Linear.of(terms + linear.terms, offset + linear.offset)
        kind = self._kind_with(other) if self._clock else Term
        return kind(linear, self._peaks + peaks, self._clock)

    __radd__ = __add__

    def __sub__(self, other: "Term | Time") -> "Term":
        if isinstance(other, Term) and other._peaks:
            return self + -other
        kind = self._kind_with(other) if self._clock else Term
        return kind(self._linear.minus(linear_of(other, self._clock)), self._peaks, self._clock)

    def _kind_with(self, other: "Term | Time") -> "type[Term]":
        stays_a_time = (
            isinstance(self, Instant)
            and not isinstance(other, Term)
            and isinstance(native(other), timedelta)
        )
        return Instant if stays_a_time else Term

    def __rsub__(self, other: Time) -> "Term":
        return -self + other

    def __neg__(self) -> "Term":
        return self * -1

    def __mul__(self, factor: Constant) -> "Term":
        if isinstance(factor, Term):
            raise TypeError("a time can be multiplied by a number, but not by another time")
        return Term(*sum_of(self).times(exact(factor)), self._clock)

    __rmul__ = __mul__

    def __truediv__(self, divisor: Time) -> "Term":
        return self * divide(1, length_of(divisor, self._clock))

    def __abs__(self) -> "Term":
        return Term(*sum_of(self).absolute(), self._clock)

    def __le__(self, other: "Term | Time") -> Condition:
        return self._compare("<=", other)

    def __lt__(self, other: "Term | Time") -> Condition:
        return self._compare("<", other)

    def __ge__(self, other: "Term | Time") -> Condition:
        return self._compare(">=", other)

    def __gt__(self, other: "Term | Time") -> Condition:
        return self._compare(">", other)

    def __eq__(self, other: "Term | Time") -> Condition:  # type: ignore[override]
        return self._compare("=", other)

    def __ne__(self, other: "Term | Time") -> Condition:  # type: ignore[override]
        return self._compare("!=", other)

    def __repr__(self) -> str:
        return f"<Term: {sum_text(sum_of(self), self._clock)}>"

    # So that a term can be looked up in a model.
    __hash__ = object.__hash__

    def __bool__(self) -> NoReturn:
        raise TypeError("a time has no truth value; compare it with another")

    def __or__(self, other: object) -> NoReturn:
        raise TypeError("| and & bind tighter than <=, so write (a <= 5) | (b >= 9)")

    __ror__ = __and__ = __rand__ = __or__

    def between(self, low: "Term | Time", high: "Term | Time") -> Condition:
        """`low <= self <= high`. Either end may be infinite."""
        return (self >= low) & (self <= high)

    def _compare(self, relation: str, other: "Term | Time") -> Condition:
        if isinstance(other, float) and math.isinf(other):
            return Condition(constant(relation == "!=" or relation[0] == "><"[other > 0]))
        if self._peaks or (isinstance(other, Term) and other._peaks):
            return Condition(sum_of(self - other).compared_with_zero(relation))
        return Condition(
            _gathered(self._linear)
            .minus(linear_of(other, self._clock))
            .compared_with_zero(relation)
        )


class Instant(Term):
    """A point, perhaps moved by durations, so that its value is shown as a date."""

    __slots__ = ()


class Point(Instant):
    """A named time point."""

    __slots__ = ("name",)

    def __init__(self, name: str, clock: Clock | None = None) -> None:
        super().__init__(Linear(((name, 1),)), (), clock)
        self.name = name

    def __repr__(self) -> str:
        return f"Point({self.name!r})"


def maximum(*terms: Term | Time | Iterable[Term | Time]) -> Term:
    """The greatest of some terms and numbers, given one by one or as a list."""
    options = [each for given in terms for each in _listed(given)]
    if not options:
        raise InputError("a maximum needs at least one term")
    clock = next((each._clock for each in options if isinstance(each, Term)), None)
    return Term(*greatest(sum_of(each, clock) for each in options), clock)


def _listed(given: Term | Time | Iterable[Term | Time]) -> Iterable[Term | Time]:
    return given if isinstance(given, Iterable) else [given]


def sum_of(value: Term | Time, clock: Clock | None = None) -> Sum:
    if isinstance(value, Term):
        return Sum(_gathered(value._linear), value._peaks)
    return Sum(linear_of(value, clock))


def linear_of(value: Term | Time, clock: Clock | None = None) -> Linear:
    if not isinstance(value, Term):
        return Linear((), time_of(value, clock))
    if value._peaks:
        raise InputError("expected a point or a difference; abs and maximum belong in a cost")
    return _gathered(value._linear)


def _gathered(linear: Linear) -> Linear:
    return Linear.of(*linear) if len(linear.terms) > _MOST_GATHERED else linear
