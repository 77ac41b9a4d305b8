"""Reads the model with which an SMT solver answers a script from `to_smtlib`."""

from decimal import Decimal
from fractions import Fraction

from dtpbench.errors import BackendError, ParseError
from dtpbench.formats.smtlib.syntax import Node, Source, symbol_name
from dtpbench.model.numbers import Number, divide, simplest
from dtpbench.model.problem import Problem
from dtpbench.model.values import Model


def smtlib_symbols(problem: Problem) -> dict[str, str]:
    """The symbols that `to_smtlib` declares, each with the point or flag it stands for."""
    points = {f"p{index}": name for index, name in enumerate(problem.point_names)}
    return points | {f"f{index}": name for index, name in enumerate(problem.flag_names)}


def from_smtlib(problem: Problem, reply: str) -> Model | None:
    """The model in a reply to `get-value` or `get-model`, or None if the reply holds none.

    Solvers leave out what does not matter, so a missing point is 0 and a missing flag false.
    """
    names = smtlib_symbols(problem)
    given: Model = {}
    is_empty_model = not names
    try:
        for response in Source(reply, "the solver's model").commands():
            is_empty_model |= response in ([], ["model"])
            for entry in (response, *response):
                symbol, term = _assignment(entry)
                if symbol in names:
                    given[names[symbol]] = _value(term)
    except ParseError as error:
        raise BackendError(str(error)) from None
    if not (given or is_empty_model):
        return None
    return dict.fromkeys(problem.point_names, 0) | dict.fromkeys(problem.flag_names, False) | given


def _assignment(entry: Node | str) -> tuple[str, Node | str]:
    """The symbol to which an entry gives a value, if any, and that value."""
    match entry:
        case [str(key), term] | ["=", str(key), term] | ["define-fun", str(key), [], _, term]:
            return symbol_name(key), term
    return "", entry


def _value(term: Node | str) -> Number | bool:
    if term in ("true", "false"):
        return term == "true"
    try:
        return _number(term)
    except (ValueError, ArithmeticError, RecursionError):
        raise BackendError(f"the solver's model holds {term!r:.60} where a value belongs") from None


def _number(term: Node | str) -> Number:
    match term:
        case str() if len(term) < 19 and term.isdecimal():
            return int(term)
        case str() if "/" in term:
            dividend, _, divisor = term.partition("/")
            return divide(_number(dividend), _number(divisor))
        case str() if term.removeprefix("-").replace(".", "", 1).isdecimal():
            # Through Decimal, because `int` refuses very long numerals.
            return simplest(Fraction(Decimal(term)))
        case ["-", operand]:
            return -_number(operand)
        case ["/", top, bottom]:
            return divide(_number(top), _number(bottom))
    raise ValueError(term)
