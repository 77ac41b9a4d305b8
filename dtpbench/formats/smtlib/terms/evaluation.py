"""Evaluates SMT-LIB terms: symbols, `let`, `define-fun` and `:named`.

Each `let` term is evaluated once and shared. Terms nest far deeper than Python's stack allows,
so an evaluation is a generator that yields the subterms it needs.
"""

import re
from collections.abc import Callable, Generator
from itertools import pairwise
from typing import Any, NamedTuple

from dtpbench.errors import InputError, ParseError, excerpt, unknown_choice
from dtpbench.formats.constants import MINUS_SIGNS, parse_number
from dtpbench.formats.dtp.tokens import SPELLINGS
from dtpbench.formats.smtlib.syntax import Node, Source, run_nested, symbol_name
from dtpbench.formats.smtlib.terms.counting import COUNTERS, counted
from dtpbench.formats.smtlib.terms.lifting import Value, is_numeric
from dtpbench.formats.smtlib.terms.operators import (
    OPERATORS,
    RELATIONS,
    UNRESERVED,
    Operators,
)
from dtpbench.model.formula import constant
from dtpbench.model.linear import Linear, comparison

NUMERAL_START = re.compile(rf"[{MINUS_SIGNS}]?[0-9]")
_Scope = dict[str, list[Value]]
_Evaluation = Generator[tuple[Node, _Scope], Value, Value]


class Function(NamedTuple):
    """A `define-fun` with parameters, each with whether it is numeric."""

    parameters: dict[str, bool]
    definition: Node
    source: Source
    results: dict[tuple[Value, ...], Value]


class Terms:
    """`source` is the text of the term at hand. `labels` has the terms that are `:named`."""

    def __init__(self, source: Source, operators: Operators) -> None:
        # What has been evaluated so far; without either, sorts seldom need a pass of their own.
        self.names_a_number = self.has_made_a_real = False
        self.source = source
        self._operators = operators
        self._symbols: dict[str, Value] = {"true": constant(True), "false": constant(False)}
        # z3py writes a conjunction or disjunction of nothing as the bare operator.
        self._symbols |= {"and": constant(True), "or": constant(False)}
        self._functions: dict[str, Function] = {}
        self._numerals: dict[str, Linear] = {}
        self._calls = 0
        self.labels: dict[str, Value] = {}
        # A last chance to declare a name that is about to be reported as unknown.
        self.recall: Callable[[str, Node], bool] = lambda name, node: False

    def tables(self) -> list[dict[str, Any]]:
        return [self._symbols, self._functions, self.labels]

    def require_new(self, node: Node, token: str) -> str:
        name = symbol_name(token)
        if not name or token[0] in '0123456789":':
            raise self.source.error(node, f"expected a symbol, found {excerpt(token)}", token)
        if name in self._symbols or name in self._functions or name in OPERATORS:
            raise self.source.error(node, f"{excerpt(name)} is already defined", token)
        return name

    def define(self, node: Node, token: str, meaning: Value | Function) -> None:
        name = self.require_new(node, token)
        if isinstance(meaning, Function):
            self._functions[name] = meaning
        else:
            self._symbols[name] = meaning

    def evaluate(self, term: Node | str, parent: Node, scope: _Scope | None = None) -> Value:
        source = self.source
        try:
            return run_nested(self._subterm(term, parent, scope or {}), self._compound)
        finally:
            # An error may have come from inside a function.
            self.source, self._calls = source, 0

    def meaning(self, name: str) -> Value | None:
        return self._symbols.get(name)

    def is_boolean(self, name: str) -> bool:
        return name in self._symbols and not is_numeric(self._symbols[name])

    def _atom(self, token: str, parent: Node, scope: _Scope) -> Value:
        name = symbol_name(token)
        if token[0] not in "0123456789":
            if bound := scope.get(name):
                return bound[-1]
            if name in self._symbols or self.recall(name, parent):
                return self._symbols[name]
        if token not in self._numerals:
            try:
                if not NUMERAL_START.match(token):
                    raise InputError(unknown_choice("symbol", name, self._symbols))
                self._numerals[token] = Linear((), parse_number(token))
                self.has_made_a_real |= is_decimal(token)
            except InputError as error:
                raise self.source.error(parent, str(error), token) from None
        return self._numerals[token]

    def _subterm(self, term: Node | str, parent: Node, scope: _Scope) -> _Evaluation:
        if isinstance(term, str):
            return self._atom(term, parent, scope)
        return self._plain_bound(term, scope) or (yield term, scope)

    def _plain_bound(self, node: Node, scope: _Scope) -> Value | None:
        """A shortcut for `(<= (- x y) 5)` and `(<= (- x y) (- 5))`, which make up most files."""
        match node:
            case [relation, ["-", str(first), str(second)] as difference, limit]:
                if relation not in RELATIONS:
                    return None
            case _:
                return None
        x, y = self._atom(first, difference, scope), self._atom(second, difference, scope)
        match limit:
            case str():
                sign, value = 1, self._atom(limit, node, scope)
            case ["-", str(size)]:
                sign, value = -1, self._atom(size, limit, scope)
            case _:
                return None
        match x, y, value:
            case [[[a, 1]], 0], [[[b, 1]], 0], [[], offset] if a != b:
                return comparison(a, b, relation, sign * offset)
        return None

    def _compound(self, node: Node, scope: _Scope) -> _Evaluation:
        if not node:
            raise self.source.expected(node, "a difference-logic term")
        try:
            self._charge(node)
            if not isinstance(head := node[0], str):
                return (yield from self._count(node, head, scope))
            if head == "let":
                return (yield from self._let(node, scope))
            if head == "!":
                return (yield from self._annotated(node, scope))
            head = symbol_name(head)
            is_call = head in self._functions
            if head not in OPERATORS and not is_call:
                head = self._operator_meant(node, head)
            operands = []
            for term in node[1:]:
                if isinstance(term, str):
                    operands.append(self._atom(term, node, scope))
                else:
                    operands.append(self._plain_bound(term, scope) or (yield term, scope))
            if not is_call:
                if head in ("/", "to_real"):
                    self.has_made_a_real = True
                return self._operators.apply(head, operands)
            return (yield from self._call(head, operands))
        except ParseError:
            raise
        except InputError as error:
            raise self.source.error(node, f"{error}, in {self.source.quote(node)}") from None

    def _count(self, node: Node, head: Node, scope: _Scope) -> _Evaluation:
        match head:
            case ["_", str(operator), *written] if operator in COUNTERS:
                self._charge(head)
            case _:
                raise self.source.expected(node, "a difference-logic term")
        indices = []
        for index in written:
            match index:
                case str():
                    indices.append(parse_number(index))
                case ["-", str(size)]:
                    indices.append(-parse_number(size))
                case _:
                    raise self.source.expected(head, "numbers after the operator")
        operands: list[Any] = []
        for term in node[1:]:
            operands.append((yield from self._subterm(term, node, scope)))
        if any(map(is_numeric, operands)):
            raise InputError(f"'{operator}' takes Booleans")
        return counted(operator, indices, operands)

    def _charge(self, node: Node) -> None:
        """Only a function's body is evaluated more than once."""
        if self._calls:
            self._operators.spend(len(node))

    def _operator_meant(self, node: Node, head: str) -> str:
        """`OR` or a pasted `≤` can mean only one thing, where the script gives it no meaning."""
        operator = operator_spelt(head)
        if not (operator in OPERATORS or operator in UNRESERVED) or head in self._symbols:
            message = f"{excerpt(head)} is not an operator of difference logic"
            raise self.source.error(node, f"{message}, in {self.source.quote(node)}")
        return operator

    def _let(self, node: Node, scope: _Scope) -> _Evaluation:
        if len(node) != 3 or isinstance(node[1], str):
            raise self.source.expected(node, "(let (bindings) term)")
        self._charge(node[1])
        values: dict[str, Value] = {}
        for binding in node[1]:
            match binding:
                case Node([str(token), term]) if symbol_name(token) not in values:
                    values[symbol_name(token)] = yield from self._subterm(term, binding, scope)
                case _:
                    raise self.source.expected(node[1], "bindings (name term), each name once")
        for name, value in values.items():
            scope.setdefault(name, []).append(value)
        result = yield from self._subterm(node[2], node, scope)
        for name in values:
            scope[name].pop()
        return result

    def _annotated(self, node: Node, scope: _Scope) -> _Evaluation:
        if len(node) < 3 or not isinstance(node[2], str) or node[2][0] != ":":
            raise self.source.expected(node, "(! term :attribute ...)")
        value = yield from self._subterm(node[1], node, scope)
        for token in name_tokens(node):
            if token is None:
                raise self.source.expected(node, "a symbol after :named")
            self.define(node, token, value)
            self.labels[symbol_name(token)] = value
            self.names_a_number |= is_numeric(value)
        return value

    def _call(self, name: str, arguments: list[Value]) -> _Evaluation:
        parameters, definition, source, results = self._functions[name]
        if list(map(is_numeric, arguments)) != list(parameters.values()):
            raise InputError(f"the arguments do not match the parameters of {excerpt(name)}")
        key = tuple(arguments)
        if key not in results:
            self._calls += 1
            caller, self.source = self.source, source
            scope = {parameter: [value] for parameter, value in zip(parameters, key, strict=True)}
            results[key] = yield from self._subterm(definition[4], definition, scope)
            self.source = caller
            self._calls -= 1
        return results[key]


def is_decimal(numeral: str) -> bool:
    return not numeral.lstrip(MINUS_SIGNS).isdigit()


def operator_spelt(head: str) -> str:
    return "=>" if head == "implies" else SPELLINGS.get(head, head.lower())


def name_tokens(term: Node | str) -> list[str | None]:
    """What follows each `:named` of `(! term :named symbol ...)`; None where it is no symbol."""
    if not isinstance(term, Node) or term[0] != "!":
        return []
    attributes = pairwise([*term[2:], None])
    return [name if isinstance(name, str) else None for key, name in attributes if key == ":named"]
