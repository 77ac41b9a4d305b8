"""Reads the numbers of every text format."""

import re
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache

from dtpbench.errors import InputError, excerpt
from dtpbench.model.numbers import Number, divide, simplest
from dtpbench.support import limits

MINUS_SIGNS = "-\u2010\u2011\u2012\u2013\u2014\u2212"
INFINITIES = frozenset({"inf", "infinity", "∞"})
_MAX_BITS = (limits.MAX_DIGITS + limits.MAX_EXPONENT) * 10 // 3
_DECIMAL = re.compile(r"([0-9]++(?:\.[0-9]*+|,[0-9]++)?|\.[0-9]++)(?:[eE]([-+]?[0-9]+))?")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}(,[0-9]{3})+")


@lru_cache(maxsize=4096)
def parse_number(text: str) -> Number:
    """An integer, a decimal with a point or a comma and an optional exponent, or `p/q`."""
    signed = text[:1] in MINUS_SIGNS + "+"
    numerator, slash, denominator = text[signed:].partition("/")
    value = _parse_decimal(numerator, text)
    if slash:
        if not (divisor := _parse_decimal(denominator, text)):
            raise InputError(f"division by zero in {excerpt(text)}")
        value = divide(value, divisor)
    return -value if signed and text[0] != "+" else value


def checked_width(computed: Number) -> int:
    """The bits of a constant that a file's arithmetic has produced, which the limits bound too."""
    bits = max(computed.numerator.bit_length(), computed.denominator.bit_length())
    if bits > _MAX_BITS:
        raise InputError("a computed constant is over the limit on digits")
    return bits


def _parse_decimal(text: str, whole: str) -> Number:
    if len(text) < 19 and text.isascii() and text.isdigit():
        return int(text)
    if _THOUSANDS.fullmatch(text):
        raise InputError(
            f"the comma in {excerpt(whole)} could be a decimal comma or a thousands separator; "
            "write a point, or no separator"
        )
    if len(text) > limits.MAX_DIGITS:
        raise InputError(f"{excerpt(whole)} is over the limit of {limits.MAX_DIGITS:,} digits")
    if not (match := _DECIMAL.fullmatch(text)):
        raise InputError(f"expected a number, found {excerpt(whole)}")
    if match[2] and abs(Decimal(match[2])) > limits.MAX_EXPONENT:
        limit = f"{limits.MAX_EXPONENT:,}"
        raise InputError(f"the exponent of {excerpt(whole)} is over the limit of {limit}")
    return simplest(Fraction(Decimal(text.replace(",", "."))))
