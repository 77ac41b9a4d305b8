"""Evaluates SMT-LIB terms: symbols, `let`, `define-fun` and `:named`.

Each `let` term is evaluated once and shared. Terms nest far deeper than Python's stack allows,
so an evaluation is a generator that yields the subterms it needs.
"""

import re
from collections.abc import Generator
from typing import NamedTuple

from dtpbench import limits
from dtpbench.errors import InputError, ParseError, excerpt, unknown_choice
from dtpbench.formats.constants import parse_number
from dtpbench.formats.smtlib.operators import OPERATORS, Operators, Value, is_numeric
from dtpbench.formats.smtlib.syntax import Node, Source, symbol_name
from dtpbench.model.formula import constant
from dtpbench.model.linear import Linear

_NUMERAL = re.compile(r"-?[0-9]+(\.[0-9]*)?([eE][-+]?[0-9]+)?")
_Scope = dict[str, list[Value]]
_Evaluation = Generator[tuple[Node, _Scope], Value, Value]


class Function(NamedTuple):
    """A `define-fun` with parameters; each sort is told by whether it is numeric."""

    parameters: dict[str, bool]
    numeric: bool
    definition: Node
    results: dict[tuple[Value, ...], Value]


class Terms:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._operators = Operators(len(source.text) + limits.MAX_SMTLIB_EXPANSION)
        self._symbols: dict[str, Value] = {"true": constant(True), "false": constant(False)}
        self._functions: dict[str, Function] = {}
        self._numerals: dict[str, Linear] = {}
        self._calling: set[str] = set()

    def define(self, node: Node, token: str, meaning: Value | Function) -> None:
        name = symbol_name(token)
        if not name or token[0] in '0123456789":':
            raise self._source.error(node, f"expected a symbol, found {excerpt(token)}", token)
        if name in self._symbols or name in self._functions or name in OPERATORS:
            raise self._source.error(node, f"{excerpt(name)} is already defined", token)
        if isinstance(meaning, Function):
            self._functions[name] = meaning
        else:
            self._symbols[name] = meaning

    def evaluate(self, term: Node | str, parent: Node) -> Value:
        if isinstance(term, str):
            return self._atom(term, parent, {})
        stack = [self._compound(term, {})]
        value = None
        while True:
            try:
                needed = stack[-1].send(value)  # type: ignore[arg-type]
            except StopIteration as finished:
                result: Value = finished.value
                stack.pop()
                if not stack:
                    return result
                value = result
            else:
                stack.append(self._compound(*needed))
                value = None

    def _atom(self, token: str, parent: Node, scope: _Scope) -> Value:
        name = symbol_name(token)
        if token[0] not in "0123456789":
            if bound := scope.get(name):
                return bound[-1]
            if name in self._symbols:
                return self._symbols[name]
        if token not in self._numerals:
            try:
                if not _NUMERAL.fullmatch(token):
                    if token[0].isdigit():
                        raise InputError(f"expected a numeral such as 3.5, found {excerpt(token)}")
                    raise InputError(unknown_choice("symbol", name, self._symbols))
                self._numerals[token] = Linear((), parse_number(token))
            except InputError as error:
                raise self._source.error(parent, str(error), token) from None
        return self._numerals[token]

    def _subterm(self, term: Node | str, parent: Node, scope: _Scope) -> _Evaluation:
        return self._atom(term, parent, scope) if isinstance(term, str) else (yield term, scope)

    def _compound(self, node: Node, scope: _Scope) -> _Evaluation:
        if not node or not isinstance(node[0], str):
            raise self._source.expected(node, "a difference-logic term")
        if node[0] == "let":
            return (yield from self._let(node, scope))
        if node[0] == "!":
            return (yield from self._annotated(node, scope))
        head = symbol_name(node[0])
        if head not in OPERATORS and head not in self._functions:
            message = f"{excerpt(head)} is not an operator of difference logic"
            raise self._source.error(node, f"{message}, in {self._source.quote(node)}")
        operands = []
        for term in node[1:]:
            is_atom = isinstance(term, str)
            operands.append(self._atom(term, node, scope) if is_atom else (yield term, scope))  # type: ignore[arg-type,misc]
        try:
            self._operators.spend(len(operands) if self._calling else 0)
            if head in OPERATORS:
                return self._operators.apply(head, operands)
            return (yield from self._call(head, operands))
        except ParseError:
            raise
        except InputError as error:
            raise self._source.error(node, f"{error}, in {self._source.quote(node)}") from None

    def _let(self, node: Node, scope: _Scope) -> _Evaluation:
        if len(node) != 3 or isinstance(node[1], str):
            raise self._source.expected(node, "(let (bindings) term)")
        values: dict[str, Value] = {}
        for binding in node[1]:
            match binding:
                case Node([str(token), term]) if symbol_name(token) not in values:
                    values[symbol_name(token)] = yield from self._subterm(term, binding, scope)
                case _:
                    raise self._source.expected(node[1], "bindings (name term), each name once")
        for name, value in values.items():
            scope.setdefault(name, []).append(value)
        result = yield from self._subterm(node[2], node, scope)
        for name in values:
            scope[name].pop()
        return result

    def _annotated(self, node: Node, scope: _Scope) -> _Evaluation:
        if len(node) < 3 or not isinstance(node[2], str) or node[2][0] != ":":
            raise self._source.expected(node, "(! term :attribute ...)")
        value = yield from self._subterm(node[1], node, scope)
        if ":named" in node[2:]:
            token = name_token(node)
            if token is None:
                raise self._source.expected(node, "a symbol after :named")
            self.define(node, token, value)
        return value

    def _call(self, name: str, arguments: list[Value]) -> _Evaluation:
        parameters, numeric, definition, results = self._functions[name]
        if list(map(is_numeric, arguments)) != list(parameters.values()):
            raise InputError(f"the arguments do not match the parameters of {excerpt(name)}")
        if name in self._calling:
            raise InputError(f"{excerpt(name)} is defined in terms of itself")
        key = tuple(arguments)
        if key not in results:
            self._calling.add(name)
            scope = {parameter: [value] for parameter, value in zip(parameters, key, strict=True)}
            results[key] = yield from self._subterm(definition[4], definition, scope)
            self._calling.remove(name)
            if is_numeric(results[key]) != numeric:
                raise InputError(f"the body of {excerpt(name)} is not of its declared sort")
        return results[key]


def name_token(term: Node | str) -> str | None:
    """The symbol of `(! term :named symbol)`."""
    if isinstance(term, Node) and term[0] == "!" and ":named" in term[2:-1]:
        token = term[term.index(":named", 2) + 1]
        return token if isinstance(token, str) else None
    return None
