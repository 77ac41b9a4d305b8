"""Exact numbers: an `int` where possible, a `Fraction` otherwise."""

import math
import numbers
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction

from dtpbench.errors import InputError

Number = int | Fraction
Constant = int | Fraction | Decimal | float


def simplest(value: Number) -> Number:
    return value.numerator if value.denominator == 1 else value


def divide(dividend: Number, divisor: Number) -> Number:
    return dividend if divisor == 1 else simplest(Fraction(dividend, divisor))


def exact(value: object) -> Number:
    """Convert a user's constant. A float means the decimal it prints as: 0.1 is 1/10."""
    if type(value) is int:
        return value
    # NumPy's durations pass for integers, in whatever unit they happen to have.
    is_duration = getattr(getattr(value, "dtype", None), "kind", None) == "m"
    if is_duration or isinstance(value, timedelta):
        raise TypeError(f"expected a number, found the duration {value}; divide it by your unit")
    if isinstance(value, bool) or not isinstance(value, numbers.Real | Decimal):
        raise TypeError(f"expected a number, found {value!r}")
    if isinstance(value, numbers.Rational):
        return divide(int(value.numerator), int(value.denominator))
    if not (value.is_finite() if isinstance(value, Decimal) else math.isfinite(value)):
        raise InputError(f"a constant must be finite, found {value}")
    return simplest(Fraction(Decimal(str(value))))


def number_text(value: Number) -> str:
    """`p` or `p/q`. Goes through Decimal because `str` refuses very long integers."""
    if type(value) is int and value.bit_length() < 64:
        return str(value)
    if value.denominator == 1:
        return str(Decimal(value.numerator))
    return f"{Decimal(value.numerator)}/{Decimal(value.denominator)}"


def decimal_text(value: Number) -> str:
    """A decimal such as `-3.5` where a short one is exact, else `p` or `p/q`."""
    if value.denominator == 1 or 10**9 % value.denominator:
        return number_text(value)
    whole, billionths = divmod(abs(int(value * 10**9)), 10**9)
    return f"{'-' if value < 0 else ''}{number_text(whole)}.{billionths:09}".rstrip("0")
