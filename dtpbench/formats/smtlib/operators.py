"""The meaning of SMT-LIB's Boolean and arithmetic operators."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import reduce
from itertools import combinations, pairwise
from typing import Any, cast

from dtpbench.errors import InputError
from dtpbench.formats.constants import checked_width
from dtpbench.formats.smtlib.counting import Total, either, sum_of
from dtpbench.model.formula import Formula, conjunction, disjunction, equivalence, if_then_else
from dtpbench.model.linear import Linear
from dtpbench.support import limits

RELATIONS = ("<=", "<", ">=", ">")
_BOOLEAN = ("not", "and", "or", "=>", "xor")
_ARITHMETIC = ("+", "-", "*", "/")
OPERATORS = frozenset({*RELATIONS, *_BOOLEAN, *_ARITHMETIC, "=", "distinct", "ite"})
# Difference logic does not reserve these names, so a script may give them another meaning.
UNRESERVED = ("to_real", "abs")
_OPERANDS = {"ite": 3} | dict.fromkeys(("not", "to_int", "is_int", *UNRESERVED), 1)
_FEWEST_OPERANDS = {"and": 0, "or": 0} | dict.fromkeys(("+", "-", "*", "xor", "distinct"), 1)
_DEEPEST_TERM = 6


class Choice:
    """A numeric `ite`. It is lifted out of the comparison it ends up in, so it adds no point."""

    __slots__ = ("condition", "otherwise", "then")

    def __init__(self, condition: Formula, then: "Lifted", otherwise: "Lifted") -> None:
        self.condition = condition
        self.then = then
        self.otherwise = otherwise


Lifted = Linear | Choice
Numeric = Lifted | Total
Value = Formula | Numeric


def is_numeric(value: Value) -> bool:
    return isinstance(value, Numeric)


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


class Operators:
    """Applies operators, charging all work to an allowance so that no file can explode."""

    def __init__(self, allowance: int, makes_totals: bool) -> None:
        self._makes_totals, self._has_made_a_total = makes_totals, False
        self._allowance = allowance
        self._choices: dict[tuple[Formula, Lifted, Lifted], Choice] = {}
        self._lifted: dict[tuple[str, Lifted, Lifted], Any] = {}
        self._opened: dict[Total, Lifted] = {}

    @property
    def ran_out_with_totals(self) -> bool:
        return self._allowance < 0 and self._has_made_a_total

    def spend(self, steps: int) -> None:
        self._allowance -= steps
        if self._allowance < 0:
            raise InputError(
                f"terms expand past the limit of {limits.MAX_SMTLIB_EXPANSION:,} steps"
            )

    def apply(self, operator: str, operands: list[Any]) -> Value:
        check_operands(operator, list(map(is_numeric, operands)))
        if operator in _BOOLEAN:
            return _connect(operator, operands)
        if operator == "ite":
            join: Callable[..., Value] = self._ite if is_numeric(operands[1]) else if_then_else
            return join(*operands)
        if operator in _ARITHMETIC:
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
        """Lifting a sum of `ite`s would double it with each, so one without points is a `Total`."""
        varying = [each for each in operands if not isinstance(each, Linear)]
        is_total = any(isinstance(each, Total) for each in varying)
        if operator in "+-":
            if (is_total or len(varying) > 1) and (totals := self._totals(operands)):
                signs = [1] + [1 if operator == "+" else -1] * (len(totals) - 1)
                return sum_of(zip(signs, totals, strict=True))
        elif is_total and len(varying) == 1 and (operator == "*" or operands[0] is varying[0]):
            rest = [Linear((), 1) if each is varying[0] else each for each in operands]
            factor = self._arithmetic(operator, rest)
            if totals := self._totals([factor, *varying]):
                self.spend(len(totals[1].weights))
                return sum_of([(totals[0].offset, totals[1])])
        return reduce(lambda a, b: self._lift(operator, a, b), map(self._open, operands))

    def _compare(self, relation: str, left: Numeric, right: Numeric) -> Formula:
        if isinstance(left, Linear) and isinstance(right, Linear):
            return cast(Formula, self._calculate(relation, left, right))
        if Total in (type(left), type(right)) and (totals := self._totals([left, right])):
            self.spend(sum(len(each.weights) for each in totals))
            return sum_of(zip((1, -1), totals, strict=True)).compared_with_zero(relation)
        return cast(Formula, self._lift(relation, self._open(left), self._open(right)))

    def _ite(self, condition: Formula, then: Numeric, otherwise: Numeric) -> Numeric:
        branches = [then, otherwise]
        if Total in map(type, branches) and (totals := self._totals(branches)):
            self.spend(sum(len(each.weights) for each in totals) // 2)
            return either(condition, *totals)
        return self._choice(condition, self._open(then), self._open(otherwise))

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

    def _open(self, value: Numeric) -> Lifted:
        """A total that meets a point is lifted after all."""
        if not isinstance(value, Total):
            return value
        if value not in self._opened:
            lifted: Lifted = Linear((), value.offset)
            for condition, weight in reversed(list(value.weights.items())):
                term = self._choice(condition, Linear((), weight), Linear())
                lifted = self._lift("+", term, lifted)
            self._opened[value] = lifted
        return self._opened[value]

    def _choice(self, condition: Formula, then: Lifted, otherwise: Lifted) -> Lifted:
        if then == otherwise:
            return then
        key = (condition, then, otherwise)
        return self._choices.setdefault(key, Choice(*key))

    def _lift(self, operator: str, left: Lifted, right: Lifted) -> Any:
        """Apply an operator under every `ite` of its operands, each shared part once."""
        if isinstance(left, Linear) and isinstance(right, Linear):
            return self._calculate(operator, left, right)
        done = self._lifted
        join: Callable[..., Value] = self._choice if operator in _ARITHMETIC else if_then_else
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
        if operator not in _ARITHMETIC:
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


def _as_total(value: Numeric, depth: int = 0) -> Total | None:
    """A constant, or a shallow `ite` with only constants at its ends."""
    if isinstance(value, Total):
        return value
    if isinstance(value, Linear):
        return None if value.terms else Total({}, value.offset)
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
