"""Reads `.dtp` text. docs/formats.md has the grammar."""

import re
import unicodedata

from dtpbench import limits
from dtpbench.errors import InputError, ParseError, excerpt
from dtpbench.formats.constants import parse_number
from dtpbench.formats.dtp_tokens import END, QUOTED, Tokens, unquote
from dtpbench.model.formula import Flattener, Formula, conjunction, constant, disjunction
from dtpbench.model.linear import Linear
from dtpbench.model.literals import Constraint, Flag
from dtpbench.model.notation import DIRECTIVES
from dtpbench.model.numbers import Number
from dtpbench.model.problem import DOMAINS, Problem

_LABEL = re.compile(rf'\s*+({QUOTED}|[^:"#<>=≤≥]++)\s*+:')
_RELATIONS = frozenset({"<=", "<", ">=", ">", "=", "!="})
_SIGNS = {"+": 1, "-": -1}
# One side of a comparison: its points, its constant, and the sign of an infinite one.
_Side = tuple[list[tuple[str, Number]], Number, int]


def parse(text: str, file: str) -> Problem:
    reader = _Reader(file)
    for number, line in enumerate(unicodedata.normalize("NFC", text).split("\n"), 1):
        try:
            reader.read_line(line, number)
        except ParseError:
            raise
        except InputError as error:
            raise ParseError(str(error), file, number) from None
    return reader.problem


class _Reader:
    def __init__(self, file: str) -> None:
        self.problem = Problem()
        self._tokens = Tokens(file)
        self._flattener = Flattener(self.problem._definitions)
        self._booleans: dict[str, Flag] = {}
        self._points_by_token: dict[str, str] = {}
        self._settings: dict[str, str] = {}

    def read_line(self, text: str, line: int) -> None:
        tokens = self._tokens
        label = _LABEL.match(text) if ":" in text else None
        tokens.load(text, line, label.end() if label else 0)
        name = None
        if label:
            name = unquote(label[1]) if label[1][0] == '"' else label[1].rstrip()
            if name is None:
                raise InputError(f"expected a constraint's name, found {excerpt(label[1])}")
        elif tokens.items[0] == END or self._directive():
            return
        disjuncts = self._flattener.flatten(self._whole_formula())
        self.problem._append(Constraint(disjuncts, name, line))

    def _directive(self) -> bool:
        """Read the line if it is a directive. `point - x <= 3` is not: it is about a point."""
        tokens = self._tokens
        word, following = tokens.items[0].lower(), tokens.items[1]
        if word not in DIRECTIVES or following in _RELATIONS or following in (*_SIGNS, "or", "and"):
            return False
        if following == END and tokens.items[0] in self._booleans:
            return False
        tokens.position = 1
        if word == "domain":
            self.problem.domain = self._setting(word, DOMAINS)
        elif word == "expect":
            self.problem.expected = self._setting(word, ("sat", "unsat"))
        elif word == "define":
            self._define()
        else:
            self._declare(word)
        return True

    def _setting(self, word: str, choices: tuple[str, ...]) -> str:
        tokens = self._tokens
        value = tokens.items[1].lower()
        if value not in choices:
            raise tokens.expected(" or ".join(map(repr, choices)))
        if self._settings.setdefault(word, value) != value:
            raise tokens.error(f"an earlier line says `{word} {self._settings[word]}`")
        tokens.position += 1
        if not tokens.accept(END):
            raise tokens.expected("the end of the line")
        return value

    def _declare(self, kind: str) -> None:
        tokens = self._tokens
        while True:
            if kind == "point":
                self._point()
            elif (name := tokens.name("a flag's name")) not in self.problem._flags:
                self._check_unused(name)
                self.problem.flag(name)
                self._booleans[name] = Flag(name)
            if not tokens.accept(",") and tokens.accept(END):
                return

    def _define(self) -> None:
        name = self._tokens.name("a name for the definition")
        self._check_unused(name)
        if not self._tokens.accept("="):
            raise self._tokens.expected("'='")
        self.problem._definitions.append(self._flattener.flatten(self._whole_formula()))
        if name in self.problem._points:
            raise self._tokens.error(f"{excerpt(name)} is used in its own definition", 1)
        self._booleans[name] = Flag(len(self.problem.definitions) - 1)

    def _check_unused(self, name: str) -> None:
        if name in self._booleans or name in self.problem._points:
            raise self._tokens.error(
                f"{excerpt(name)} is already in use", self._tokens.position - 1
            )

    def _whole_formula(self) -> Formula:
        formula = self._formula(0)
        if not self._tokens.accept(END):
            raise self._tokens.expected("'or', 'and' or the end of the line")
        return formula

    def _formula(self, depth: int) -> Formula:
        accept = self._tokens.accept
        disjuncts = []
        while True:
            conjuncts = [self._factor(depth)]
            while accept("and"):
                conjuncts.append(self._factor(depth))
            disjuncts.append(conjunction(conjuncts))
            if not accept("or"):
                return disjunction(disjuncts)

    def _factor(self, depth: int) -> Formula:
        tokens = self._tokens
        negated = False
        while tokens.accept("not"):
            negated = not negated
        token = tokens.items[tokens.position]
        if token == "(":
            if depth == limits.MAX_DTP_NESTING:
                raise tokens.error(f"parentheses nest deeper than the limit of {depth}")
            tokens.position += 1
            formula = self._formula(depth + 1)
            if not tokens.accept(")"):
                raise tokens.expected("')'")
        elif token in ("true", "false"):
            tokens.position += 1
            formula = constant(token == "true")
        elif flag := self._booleans.get(unquote(token) or "" if token[:1] == '"' else token):
            tokens.position += 1
            formula = flag
        else:
            formula = self._comparisons()
        return formula.negated() if negated else formula

    def _comparisons(self) -> Formula:
        tokens = self._tokens
        first = start = tokens.position
        left = self._side()
        parts = []
        while (relation := tokens.items[tokens.position]) in _RELATIONS:
            tokens.position += 1
            following = tokens.position
            right = self._side()
            try:
                parts.append(_compare(left, relation, right))
            except InputError as error:
                raise tokens.error(str(error), start) from None
            left, start = right, following
        if not parts:
            lone_name = left[0] and tokens.position == first + 1
            hint = f" (or an earlier line `flag {tokens.items[first]}`)" if lone_name else ""
            raise tokens.expected(f"one of <= < >= > = !={hint}")
        return conjunction(parts)

    def _side(self) -> _Side:
        tokens = self._tokens
        items = tokens.items
        points: list[tuple[str, Number]] = []
        offset: Number = 0
        start = tokens.position
        while True:
            sign = 1
            while items[tokens.position] in _SIGNS:
                sign *= _SIGNS[items[tokens.position]]
                tokens.position += 1
            token = items[tokens.position]
            if point := self._points_by_token.get(token):
                points.append((point, sign))
                tokens.position += 1
            elif token and token[0] in "0123456789.":
                offset += sign * self._number()
            elif token == "inf" and tokens.position <= start + 1 and not (points or offset):
                tokens.position += 1
                return points, offset, sign
            else:
                points.append((self._point(), sign))
            if items[tokens.position] not in _SIGNS:
                return points, offset, 0

    def _number(self) -> Number:
        tokens = self._tokens
        try:
            value = parse_number(tokens.items[tokens.position])
        except InputError as error:
            raise tokens.error(str(error)) from None
        tokens.position += 1
        return value

    def _point(self) -> str:
        tokens = self._tokens
        token = tokens.items[tokens.position]
        name = tokens.name("a point or a number")
        if name in self._booleans:
            raise tokens.error(
                f"expected a point, found the flag {excerpt(name)}", tokens.position - 1
            )
        self.problem._declare_point(name)
        self._points_by_token[token] = name
        return name


def _compare(left: _Side, relation: str, right: _Side) -> Formula:
    terms = left[0] + [(point, -sign) for point, sign in right[0]]
    linear = Linear.of(terms, left[1] - right[1])
    if left[2] or right[2]:
        linear = Linear((), left[2] - right[2])
    return linear.compared_with_zero(relation)
