"""Writes SMT-LIB that solvers of QF_IDL and QF_RDL accept as it is."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from dtpbench.errors import InputError, excerpt
from dtpbench.formats.smtlib.terms.operators import OPERATORS
from dtpbench.model.literals import Disjunction, Flag, Literal
from dtpbench.model.numbers import Number, decimal_text, number_text
from dtpbench.model.problem import Problem, expanded, stated
from dtpbench.model.records import CostRecord, Wish
from dtpbench.model.sums import Sum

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
    lines = ["(set-info :smt-lib-version 2.6)", writer.logic(with_objectives=True)]
    lines += [f"(set-info :status {problem.expected or 'unknown'})", *writer.declarations()]
    helpers = (f"{prefix}{helper}" for helper in range(len(problem.definitions)))
    taken = {*symbols, *helpers, *_PREDEFINED}

    def named(term: str, name: str | None) -> str:
        if name is None:
            return term
        # SMT-LIB has one namespace for points and constraints, where a problem has two.
        label = _UNQUOTABLE.sub("_", name)
        while label in taken or (label != name and label in stated(problem).constraint_names):
            label += "_"
        taken.add(label)
        return f"(! {term} :named {_symbol(label)})"

    lines += (f"(assert {named(writer.term(c.disjuncts), c.name)})" for c in problem.constraints)
    objectives = list(writer.objectives(named))
    asked = ["(check-sat)", *["(get-objectives)"] * bool(objectives)]
    return "\n".join([*lines, *objectives, *asked, "(exit)", ""])


def to_smtlib(
    problem: Problem, check: Callable[[], None] = lambda: None, *, objectives: bool = False
) -> str:
    """A problem's logic, declarations and assertions, for a backend to hand to an SMT solver.

    Whatever their names, the points are `p0, p1, ...` and the flags `f0, f1, ...`, in order.
    With `objectives`, the wishes and costs follow, as Z3's `assert-soft` and `minimize`.
    """
    symbols = {name: f"p{index}" for index, name in enumerate(problem.point_names)}
    symbols |= {name: f"f{index}" for index, name in enumerate(problem.flag_names)}
    writer = _Writer(problem, symbols, "h")
    lines = [writer.logic(objectives)]
    for line in writer.declarations():
        check()
        lines.append(line)
    for constraint in problem.constraints:
        check()
        lines.append(f"(assert {writer.term(constraint.disjuncts)})")
    lines += writer.objectives(lambda term, name: term) if objectives else ()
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

    def logic(self, with_objectives: bool) -> str:
        if with_objectives and stated(self._problem).priorities():
            return f"(set-logic {'QF_LIRA' if self._integer else 'QF_LRA'})"
        return f"(set-logic {'QF_IDL' if self._integer else 'QF_RDL'})"

    def objectives(self, named: Callable[[str, str | None], str]) -> Iterator[str]:
        """One for each priority. Soft assertions take only decimal weights, and no costs."""
        statement = stated(expanded(self._problem))
        levels: dict[int, tuple[list[Wish], list[CostRecord]]]
        levels = {priority: ([], []) for priority in statement.priorities()}
        for wish in statement.wishes:
            levels[wish.priority][0].append(wish)
        for cost in statement.costs:
            levels[cost.priority][1].append(cost)
        for priority, (wishes, costs) in levels.items():
            if not costs and not any("/" in decimal_text(wish.weight) for wish in wishes):
                for disjuncts, name, weight, *_ in wishes:
                    attributes = f":weight {decimal_text(weight)} :id priority{priority}"
                    yield f"(assert-soft {named(self.term(disjuncts), name)} {attributes})"
                continue
            # Whole times stay whole in a sum that has no fraction.
            numbers = chain((w.weight for w in wishes), *(_numbers(c.total) for c in costs))
            converts = self._integer and any(each.denominator > 1 for each in numbers)
            sums = _Sums(self._symbols, self._helper_prefix, converts)
            parts = [named(sums.text(cost.total), cost.name) for cost in costs]
            for disjuncts, name, weight, *_ in wishes:
                penalty = f"(ite {self.term(disjuncts)} {sums.number(0)} {sums.number(weight)})"
                parts.append(named(penalty, name))
            yield f"(minimize {_joined('+', '0', parts)})"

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


class _Sums(NamedTuple):
    """Writes costs. If it `converts`, integer points and numbers become reals."""

    symbols: dict[str, str]
    prefix: str
    converts: bool

    def number(self, value: Number) -> str:
        text = _constant(value)
        return re.sub("[0-9]+", r"\g<0>.0", text) if self.converts else text

    def text(self, total: Sum) -> str:
        terms, offset = total.linear
        point = "(to_real {})" if self.converts else "{}"
        parts = [(factor, point.format(self.symbols[name])) for name, factor in terms]
        parts += [(factor, self._maximum(options)) for factor, options in total.peaks]
        texts = [text if k == 1 else f"(* {self.number(k)} {text})" for k, text in parts]
        return _joined("+", self.number(0), texts + [self.number(offset)] * bool(offset))

    def _maximum(self, options: Sequence[Sum]) -> str:
        """The greatest so far is bound to a name, so that the text does not double each time."""
        first, *others, last = map(self.text, options)
        most = f"{self.prefix}max" if others else first
        steps = [f"(ite (< {most} {each}) {each} {most})" for each in (*others, last)]
        bound = [first, *steps[:-1]] if others else []
        return "".join(f"(let (({most} {each})) " for each in bound) + steps[-1] + ")" * len(bound)


def _numbers(total: Sum) -> Iterator[Number]:
    yield from (total.linear.offset, *(factor for _, factor in total.linear.terms))
    for factor, options in total.peaks:
        yield factor
        for option in options:
            yield from _numbers(option)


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
