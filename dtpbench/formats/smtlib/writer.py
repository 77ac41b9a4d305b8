"""Writes SMT-LIB that solvers of QF_IDL and QF_RDL accept as it is."""

import re
from collections.abc import Callable, Iterator

from dtpbench.errors import InputError, excerpt
from dtpbench.formats.smtlib.terms.operators import OPERATORS
from dtpbench.model.literals import Disjunction, Flag, Literal
from dtpbench.model.numbers import Number, number_text
from dtpbench.model.problem import Problem, stated

_SIMPLE_SYMBOL = re.compile(r"[A-Za-z_][A-Za-z0-9_.]*")
_UNQUOTABLE = re.compile(r"[|\\\x00-\x1f\x7f\x85\u2028\u2029]|^[@.]")
# Quoting frees a reserved word, but not a name that the theories define.
RESERVED = frozenset(
    {"_", "as", "exists", "forall", "let", "match", "par", "lambda", "assert", "echo", "exit"}
    | {"pop", "push", "reset", "BINARY", "DECIMAL", "HEXADECIMAL", "NUMERAL", "STRING"}
)
_PREDEFINED = OPERATORS | {"true", "false", "abs", "div", "mod", "to_real", "to_int", "is_int"}
_PREDEFINED |= {"divisible", "!", "_", "as"}


def render(problem: Problem) -> str:
    symbols = {name: _symbol(name) for name in (*problem.point_names, *problem.flag_names)}
    prefix = stated(problem).helper_prefix()
    writer = _Writer(problem, symbols, prefix)
    lines = ["(set-info :smt-lib-version 2.6)", writer.logic()]
    lines += [f"(set-info :status {problem.expected or 'unknown'})", *writer.declarations()]
    helpers = (f"{prefix}{helper}" for helper in range(len(problem.definitions)))
    taken = {*symbols, *helpers, *_PREDEFINED}
    for disjuncts, name, _ in problem.constraints:
        term = writer.term(disjuncts)
        if name is not None:
            # SMT-LIB has one namespace for points and constraints, where a problem has two.
            label = _UNQUOTABLE.sub("_", name)
            while label in taken or (label != name and label in stated(problem).constraint_names):
                label += "_"
            taken.add(label)
            term = f"(! {term} :named {_symbol(label)})"
        lines.append(f"(assert {term})")
    return "\n".join([*lines, "(check-sat)", "(exit)", ""])


def to_smtlib(problem: Problem, check: Callable[[], None] = lambda: None) -> str:
    """A problem's logic, declarations and assertions, for a backend to hand to an SMT solver.

    Whatever their names, the points are `p0, p1, ...` and the flags `f0, f1, ...`, in order.
    """
    symbols = {name: f"p{index}" for index, name in enumerate(problem.point_names)}
    symbols |= {name: f"f{index}" for index, name in enumerate(problem.flag_names)}
    writer = _Writer(problem, symbols, "h")
    lines = [writer.logic()]
    for line in writer.declarations():
        check()
        lines.append(line)
    for constraint in problem.constraints:
        check()
        lines.append(f"(assert {writer.term(constraint.disjuncts)})")
    return "\n".join([*lines, ""])


def _symbol(name: str) -> str:
    if name in _PREDEFINED or _UNQUOTABLE.search(name):
        raise InputError(f"SMT-LIB does not allow the name {excerpt(name)}; rename it")
    return name if _SIMPLE_SYMBOL.fullmatch(name) and name not in RESERVED else f"|{name}|"


class _Writer:
    def __init__(self, problem: Problem, symbols: dict[str, str], helper_prefix: str) -> None:
        self._problem = problem
        self._symbols = symbols
        self._helper_prefix = helper_prefix
        self._integer = problem.domain == "integer"

    def logic(self) -> str:
        return f"(set-logic {'QF_IDL' if self._integer else 'QF_RDL'})"

    def declarations(self) -> Iterator[str]:
        for name in self._problem.point_names:
            yield f"(declare-fun {self._symbols[name]} () {'Int' if self._integer else 'Real'})"
        for name in self._problem.flag_names:
            yield f"(declare-fun {self._symbols[name]} () Bool)"
        for helper, definition in enumerate(self._problem.definitions):
            yield f"(define-fun {self._helper_prefix}{helper} () Bool {self.term(definition)})"

    def term(self, disjunction: Disjunction) -> str:
        disjuncts = [_joined("and", "true", list(map(self._literal, d))) for d in disjunction]
        return _joined("or", "false", disjuncts)

    def _literal(self, literal: Literal) -> str:
        symbols = self._symbols
        if isinstance(literal, Flag):
            name = literal.name
            symbol = symbols[name] if isinstance(name, str) else f"{self._helper_prefix}{name}"
            return symbol if literal.value else f"(not {symbol})"
        if self._integer and literal.limit.denominator != 1:
            literal = literal.over_integers()
        x, y, limit, strict = literal
        equal = "" if strict else "="
        if x is not None:
            difference = symbols[x] if y is None else f"(- {symbols[x]} {symbols[y]})"
            return f"(<{equal} {difference} {_constant(limit)})"
        if y is not None:
            return f"(>{equal} {symbols[y]} {_constant(-limit)})"
        return "true" if limit > 0 or (limit == 0 and not strict) else "false"


def _joined(operator: str, empty: str, operands: list[str]) -> str:
    if len(operands) > 1:
        return f"({operator} {' '.join(operands)})"
    return operands[0] if operands else empty


def _constant(value: Number) -> str:
    numerator = number_text(abs(value.numerator))
    if value < 0:
        numerator = f"(- {numerator})"
    return (
        f"(/ {numerator} {number_text(value.denominator)})" if value.denominator > 1 else numerator
    )
