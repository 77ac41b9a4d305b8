"""The values of terms in a model, written as SMT-LIB has them."""

import re

from dtpbench.formats.smtlib.context import Context
from dtpbench.formats.smtlib.syntax import Node, symbol_name, tokens_of
from dtpbench.formats.smtlib.terms.counting import Total
from dtpbench.formats.smtlib.terms.lifting import Choice, Mixture, Numeric, Value
from dtpbench.formats.smtlib.writer import RESERVED
from dtpbench.model.expressions import Condition
from dtpbench.model.formula import Formula, constant
from dtpbench.model.linear import Linear
from dtpbench.model.literals import Flag
from dtpbench.model.numbers import Number, number_text
from dtpbench.model.values import Model
from dtpbench.solving.schedule import Schedule

_SIMPLE_SYMBOL = re.compile(r"(?!-?[0-9])[A-Za-z0-9~!@$%^&*_+=<>.?/-]+")


class _Completed(Schedule):
    """A name that was declared after the check is 0, or false."""

    def __missing__(self, key: object) -> Number | bool:
        return 0 if isinstance(key, str) else super().__missing__(key)


class Values:
    def __init__(self, context: Context, model: Model) -> None:
        self._context = context
        self._model = _Completed(model)

    def definitions(self) -> list[str]:
        declared = self._context.points | self._context.flags
        return [
            f"(define-fun {symbol_text(name)} () {sort} {value_text(self._model[name], sort)})"
            for name, sort in declared.items()
        ]

    def assignment(self) -> list[str]:
        return [
            f"({symbol_text(name)} {value_text(self._holds(value), 'Bool')})"
            for name, value in self._context.terms.labels.items()
            if not isinstance(value, Numeric)
        ]

    def of(self, term: Node | str, command: Node) -> str:
        """Symbols give way to their values first, so the term need not be in difference logic."""
        terms = self._context.terms
        scope = {
            name: [self._constant(meaning)]
            for name in map(symbol_name, set(tokens_of(term)))
            if (meaning := terms.meaning(name)) is not None
        }
        value = terms.evaluate(term, command, scope)
        if not isinstance(value, Numeric):
            return value_text(self._holds(value), "Bool")
        return value_text(self.number(value), self._context.sorts.of(term, command))

    def number(self, value: Numeric) -> Number:
        while isinstance(value, Choice):
            value = value.then if self._holds(value.condition) else value.otherwise
        if isinstance(value, Mixture):
            parts = (factor * self.number(part) for part, factor in value.parts)
            return self.number(value.linear) + sum(parts)
        if isinstance(value, Total):
            return value.offset + sum(w for each, w in value.weights.items() if self._holds(each))
        return value.offset + sum(factor * self._model[name] for name, factor in value.terms)

    def _holds(self, formula: Formula) -> bool:
        if isinstance(formula, Flag):
            return bool(self._model[str(formula.name)]) == formula.value
        return bool(self._model.get(Condition(formula)))

    def _constant(self, value: Value) -> Value:
        if isinstance(value, Numeric):
            return Linear((), self.number(value))
        return constant(self._holds(value))


def value_text(value: Number | bool, sort: str) -> str:
    if sort == "Bool":
        return "true" if value else "false"
    if value < 0:
        return f"(- {value_text(-value, sort)})"
    if value.denominator > 1:
        return f"(/ {number_text(value.numerator)}.0 {number_text(value.denominator)}.0)"
    return number_text(value) + ".0" * (sort == "Real")


def symbol_text(name: str) -> str:
    return name if _SIMPLE_SYMBOL.fullmatch(name) and name not in RESERVED else f"|{name}|"


def string_text(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'
