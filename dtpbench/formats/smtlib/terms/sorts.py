"""Works out a term's sort without its value, so that a function is checked where it is defined.

Evaluation tells Booleans from numbers, but not Int from Real. The two mix in arithmetic, and
an Int may stand for a Real, as an argument or as a definition's body, but not the reverse.
"""

from collections.abc import Generator
from typing import Any, NamedTuple

from dtpbench.errors import InputError, ParseError, excerpt, unknown_choice
from dtpbench.formats.smtlib.syntax import Node, run_nested, symbol_name
from dtpbench.formats.smtlib.terms.evaluation import (
    NUMERAL_START,
    Terms,
    is_decimal,
    name_tokens,
    operator_spelt,
)
from dtpbench.formats.smtlib.terms.operators import RELATIONS, check_operands

# The sort of each operator; None where it is that of its numbers. Some are outside difference
# logic, and do no harm in a function that is never called.
_RESULTS: dict[str, str | None] = {
    **dict.fromkeys((*RELATIONS, "not", "and", "or", "=>", "xor", "=", "distinct"), "Bool"),
    **dict.fromkeys(("+", "-", "*", "ite", "abs", "^", "**")),
    **dict.fromkeys(("div", "mod", "rem", "to_int"), "Int"),
    **{"/": "Real", "to_real": "Real", "is_int": "Bool"},
}
_Scope = dict[str, list[str]]
_Inference = Generator[tuple[Node, _Scope], str, str]


class _Signature(NamedTuple):
    parameters: tuple[str, ...]
    sort: str


class Sorts:
    def __init__(self, terms: Terms) -> None:
        self.numeral = "Int"
        self._terms = terms
        self._aliases = {"Bool": "Bool", "Int": "Int", "Real": "Real"}
        self._symbols: dict[str, str] = {}
        self._functions: dict[str, _Signature] = {}
        self._mentioned: set[str] = set()
        self._takes_integers = False
        self._defining = ""

    def named(self, parent: Node, sort: Node | str) -> str:
        if isinstance(sort, Node):
            raise self._terms.source.expected(sort, "the sort Bool, Int or Real")
        if (meant := self._aliases.get(symbol_name(sort))) is None:
            message = f"expected the sort Bool, Int or Real, found {excerpt(sort)}"
            raise self._terms.source.error(parent, message, sort)
        self._mentioned.add(meant)
        return meant

    def alias(self, command: Node, token: str, sort: Node | str) -> None:
        if symbol_name(token) in self._aliases:
            raise self._terms.source.error(command, f"the sort {excerpt(token)} is already defined")
        self._aliases[symbol_name(token)] = self.named(command, sort)

    def parameters(self, node: Node) -> dict[str, str]:
        sorts: dict[str, str] = {}
        for parameter in node:
            match parameter:
                case Node([str(name), sort]) if symbol_name(name) not in sorts:
                    sorts[symbol_name(name)] = self.named(node, sort)
                case _:
                    raise self._terms.source.expected(
                        node, "parameters (name sort), each name once"
                    )
        return sorts

    def declare(self, name: str, sort: str) -> None:
        # A name that is taken keeps its sort; `Terms` reports the clash.
        self._symbols.setdefault(name, sort)

    def tables(self) -> list[dict[str, Any]]:
        return [self._aliases, self._symbols, self._functions]

    def of(self, term: Node | str, parent: Node) -> str:
        return run_nested(self._subterm(term, parent, {}), self._compound)

    def check_evaluated(self, term: Node | str, command: Node) -> None:
        """Check a command's term, unless its evaluation has left nothing to find."""
        if self._terms.names_a_number or (self._takes_integers and self._may_mix()):
            self.of(term, command)

    def define_evaluated(self, command: Node, name: str, sort: str, numeric: bool) -> None:
        """Check a definition without parameters, whose body is known to be numeric or not."""
        if numeric != (sort != "Bool") or (numeric and self._may_mix()):
            self.define(command, name, {}, sort)
        else:
            self.check_evaluated(command[-1], command)
            self.declare(name, sort)

    def define(self, command: Node, name: str, parameters: dict[str, str], sort: str) -> None:
        self._defining = name
        scope = {parameter: [kind] for parameter, kind in parameters.items()}
        found = run_nested(self._subterm(command[-1], command, scope), self._compound)
        if not _fits(found, sort):
            message = f"the body of {excerpt(name)} is {found}, not of its declared sort {sort}"
            raise self._terms.source.error(command, message)
        if parameters:
            self._functions.setdefault(name, _Signature(tuple(parameters.values()), sort))
            self._takes_integers |= "Int" in parameters.values()
        else:
            self.declare(name, sort)

    def _may_mix(self) -> bool:
        """Whether both Int and Real have come up. Most files have one, and are spared a pass."""
        if self.numeral == "Real":
            return "Int" in self._mentioned
        return "Real" in self._mentioned or self._terms.has_made_a_real

    def _subterm(self, term: Node | str, parent: Node, scope: _Scope) -> _Inference:
        if isinstance(term, Node):
            return (yield term, scope)
        name = symbol_name(term)
        if term[0] not in "0123456789":
            if bound := scope.get(name):
                return bound[-1]
            if name in self._symbols or self._terms.recall(name, parent):
                return self._symbols[name]
            if self._terms.is_boolean(name):
                return "Bool"
        if not NUMERAL_START.match(term):
            raise self._terms.source.error(
                parent, unknown_choice("symbol", name, self._symbols), term
            )
        return "Real" if is_decimal(term) else self.numeral

    def _compound(self, node: Node, scope: _Scope) -> _Inference:
        match node:
            case ["let", Node() as bindings, body]:
                bound = {}
                for binding in bindings:
                    if not (isinstance(binding, Node) and len(binding) == 2):
                        raise self._terms.source.expected(bindings, "bindings (name term)")
                    sort = yield from self._subterm(binding[1], binding, scope)
                    bound[symbol_name(str(binding[0]))] = sort
                return (yield from self._within(bound, body, node, scope))
            case ["forall" | "exists", Node() as variables, body]:
                bound = self.parameters(variables)
                if (yield from self._within(bound, body, node, scope)) != "Bool":
                    raise self._terms.source.expected(node, "a Boolean under the quantifier")
                return "Bool"
            case ["!", term, *_]:
                sort = yield from self._subterm(term, node, scope)
                for token in filter(None, name_tokens(node)):
                    self.declare(symbol_name(token), sort)
                return sort
            case [head, *terms]:
                operands = []
                for term in terms:
                    operands.append((yield from self._subterm(term, node, scope)))
                try:
                    # The indexed operators of arithmetic, such as `(_ divisible 2)`, are tests.
                    return self._applied(head, operands) if isinstance(head, str) else "Bool"
                except InputError as error:
                    raise self._error(node, error) from None
        raise self._terms.source.expected(node, "a term")

    def _within(
        self, bound: dict[str, str], body: Node | str, parent: Node, scope: _Scope
    ) -> _Inference:
        for name, sort in bound.items():
            scope.setdefault(name, []).append(sort)
        result = yield from self._subterm(body, parent, scope)
        for name in bound:
            scope[name].pop()
        return result

    def _applied(self, head: str, operands: list[str]) -> str:
        name = symbol_name(head)
        if signature := self._functions.get(name):
            if len(operands) != len(signature.parameters) or not all(
                map(_fits, operands, signature.parameters)
            ):
                wanted, given = " ".join(signature.parameters), " ".join(operands)
                raise InputError(f"{excerpt(name)} takes ({wanted:.60}), not ({given:.60})")
            return signature.sort
        if (operator := operator_spelt(name)) not in _RESULTS:
            if name == self._defining:
                raise InputError(f"{excerpt(name)} is defined in terms of itself")
            raise InputError(f"{excerpt(name)} is not an operator of difference logic")
        check_operands(operator, [sort != "Bool" for sort in operands])
        return _RESULTS[operator] or ("Real" if "Real" in operands else operands[-1])

    def _error(self, node: Node, cause: InputError) -> ParseError:
        return self._terms.source.error(node, f"{cause}, in {self._terms.source.quote(node)}")


def _fits(given: str, wanted: str) -> bool:
    return given == wanted or (given, wanted) == ("Int", "Real")
