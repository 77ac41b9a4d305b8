"""The meaning of SMT-LIB's Boolean and arithmetic operators."""

from collections.abc import Callable, Iterable
from functools import reduce
from itertools import combinations, pairwise
from typing import Any, cast

from dtpbench.errors import InputError
from dtpbench.formats.smtlib.terms.counting import Total, either, sum_of
from dtpbench.formats.smtlib.terms.lifting import (
    ARITHMETIC,
    Lifting,
    Mixture,
    Numeric,
    Value,
    has_points,
    is_numeric,
)
from dtpbench.model.formula import Formula, conjunction, disjunction, equivalence, if_then_else
from dtpbench.model.linear import Linear

RELATIONS = ("<=", "<", ">=", ">")
_BOOLEAN = ("not", "and", "or", "=>", "xor")
OPERATORS = frozenset({*RELATIONS, *_BOOLEAN, *ARITHMETIC, "=", "distinct", "ite"})
# Difference logic does not reserve these names, so a script may give them another meaning.
UNRESERVED = ("to_real", "abs")
_OPERANDS = {"ite": 3} | dict.fromkeys(("not", "to_int", "is_int", *UNRESERVED), 1)
_FEWEST_OPERANDS = {"and": 0, "or": 0} | dict.fromkeys(("+", "-", "*", "xor", "distinct"), 1)
_DEEPEST_TERM = 6


def check_operands(operator: str, numeric: list[bool]) -> None:
    exact = _OPERANDS.get(operator)
    fewest = exact or _FEWEST_OPERANDS.get(operator, 2)
    if len(numeric) < fewest or (exact and len(numeric) > exact):
        raise InputError(f"'{operator}' takes {fewest}{'' if exact else ' or more'} operands")
    if operator == "ite":
        if numeric[0] or numeric[1] != numeric[2]:
            raise InputError("'ite' takes a Boolean and two terms of one sort")
    elif operator in ("=", "distinct"):
        if len(set(numeric)) > 1:
            raise InputError(f"'{operator}' takes terms of one sort")
    elif (operator in _BOOLEAN) in numeric:
        raise InputError(f"'{operator}' takes {'Booleans' if operator in _BOOLEAN else 'numbers'}")


class Operators(Lifting):
    def __init__(self, allowance: int, makes_totals: bool) -> None:
        super().__init__(allowance)
        self._makes_totals, self._has_made_a_total = makes_totals, False

    @property
    def ran_out_with_totals(self) -> bool:
        return self._allowance < 0 and self._has_made_a_total

    def renew(self, allowance: int, makes_totals: bool) -> None:
        """Give a script's next command an allowance of its own."""
        self._allowance = allowance
        self._makes_totals, self._has_made_a_total = makes_totals, False

    def apply(self, operator: str, operands: list[Any]) -> Value:
        check_operands(operator, list(map(is_numeric, operands)))
        if operator in _BOOLEAN:
            return _connect(operator, operands)
        if operator == "ite":
            join: Callable[..., Value] = self._ite if is_numeric(operands[1]) else if_then_else
            return join(*operands)
        if operator in ARITHMETIC:
            if operator == "-" and len(operands) == 1:
                operands = [Linear(), *operands]
            return self._arithmetic(operator, operands)
        if operator == "to_real":
            same: Value = operands[0]
            return same
        if operator == "abs":
            is_negative = self._compare("<", operands[0], Linear())
            return self._ite(is_negative, self._arithmetic("-", [Linear(), *operands]), operands[0])
        if operator == "distinct":
            self.spend(len(operands) * (len(operands) - 1) // 2)
            return self._relate("!=", combinations(operands, 2))
        return self._relate(operator, pairwise(operands))

    def _relate(self, relation: str, pairs: Iterable[tuple[Any, Any]]) -> Formula:
        return conjunction(
            [
                self._compare(relation, left, right)
                if is_numeric(left)
                else equivalence(left, right if relation == "=" else right.negated())
                for left, right in pairs
            ]
        )

    def _arithmetic(self, operator: str, operands: list[Numeric]) -> Numeric:
        """Lifting a sum of `ite`s would double it with each, so it is a `Total` or a `Mixture`."""
        varying = [each for each in operands if not isinstance(each, Linear)]
        if not varying and len(operands) == 2:
            return cast(Linear, self._calculate(operator, *cast(list[Linear], operands)))
        is_total = any(isinstance(each, Total) for each in varying)
        if operator in "+-":
            signs = [1] + [1 if operator == "+" else -1] * (len(operands) - 1)
            if not varying or any(map(has_points, operands)):
                return self._mix(list(zip(signs, operands, strict=True)))
            if (is_total or len(varying) > 1) and (totals := self._totals(operands)):
                return sum_of(zip(signs, totals, strict=True))
        elif len(varying) == 1 and (operator == "*" or operands[0] is varying[0]):
            rest = [Linear((), 1) if each is varying[0] else each for each in operands]
            factor = cast(Linear, self._arithmetic(operator, rest))
            if has_points(varying[0]) and not factor.terms:
                return self._mix([(factor.offset, varying[0])])
            if is_total and (totals := self._totals([factor, *varying])):
                self.spend(len(totals[1].weights))
                return sum_of([(totals[0].offset, totals[1])])
        return reduce(lambda a, b: self._lift(operator, a, b), map(self._open, operands))

    def _compare(self, relation: str, left: Numeric, right: Numeric) -> Formula:
        if isinstance(left, Linear) and isinstance(right, Linear):
            return cast(Formula, self._calculate(relation, left, right))
        if Total in (type(left), type(right)) and (totals := self._totals([left, right])):
            self.spend(sum(len(each.weights) for each in totals))
            return sum_of(zip((1, -1), totals, strict=True)).compared_with_zero(relation)
        formula: Formula = self._lift(relation, self._open(left), self._open(right))
        if relation in RELATIONS:
            sides = (left, right) if relation[0] == ">" else (right, left)
            self._sides[formula], self._sides[formula.negated()] = sides, (sides[1], sides[0])
        return formula

    def _ite(self, condition: Formula, then: Numeric, otherwise: Numeric) -> Numeric:
        branches = [then, otherwise]
        if Total in map(type, branches) and (totals := self._totals(branches)):
            self.spend(sum(len(each.weights) for each in totals) // 2)
            return either(condition, *totals)
        return self._choice(condition, then, otherwise)

    def _totals(self, operands: list[Numeric]) -> list[Total]:
        """All the operands as totals, or none."""
        totals = list(filter(None, map(_as_total, operands))) if self._makes_totals else []
        if len(totals) < len(operands):
            return []
        self._has_made_a_total = True
        # The first is only copied, which is quick.
        sizes = [len(each.weights) for each in totals]
        self.spend(sizes[0] // 32 + sum(sizes[1:]))
        return totals


def _as_total(value: Numeric, depth: int = 0) -> Total | None:
    """A constant, or a shallow `ite` with only constants at its ends."""
    if isinstance(value, Total):
        return value
    if isinstance(value, Linear):
        return None if value.terms else Total({}, value.offset)
    if isinstance(value, Mixture):
        return None
    if depth == _DEEPEST_TERM or not (then := _as_total(value.then, depth + 1)):
        return None
    otherwise = _as_total(value.otherwise, depth + 1)
    return otherwise and either(value.condition, then, otherwise)


def _connect(operator: str, operands: list[Formula]) -> Formula:
    if operator == "not":
        return operands[0].negated()
    if operator == "and":
        return conjunction(operands)
    if operator == "or":
        return disjunction(operands)
    if operator == "=>":
        return disjunction([*(premise.negated() for premise in operands[:-1]), operands[-1]])
    return reduce(lambda left, right: equivalence(left, right.negated()), operands)
