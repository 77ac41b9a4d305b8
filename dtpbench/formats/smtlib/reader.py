"""Reads an SMT-LIB script's commands into a problem."""

from typing import cast

from dtpbench.errors import ParseError, excerpt
from dtpbench.formats.smtlib.operators import Operators, is_numeric
from dtpbench.formats.smtlib.sorts import Sorts
from dtpbench.formats.smtlib.syntax import Node, Source, symbol_name
from dtpbench.formats.smtlib.terms import Function, Terms, name_tokens
from dtpbench.formats.text import warn
from dtpbench.model.formula import Flattener, Formula, by_name, conjuncts, gate_of
from dtpbench.model.linear import Linear
from dtpbench.model.literals import Constraint, Flag
from dtpbench.model.problem import Problem, stated
from dtpbench.support import limits

# A logic's name decides only the sort of numerals, and the domain where there are no points.
_REAL_LOGICS = ("RDL", "LRA", "NRA")
_INTEGER_LOGICS = ("IDL", "LIA", "NIA")
# These only ask for output, so passing over them cannot change the answer.
_REQUESTS = frozenset(
    {"set-option", "echo", "get-model", "get-value", "get-info", "get-option", "get-assignment"}
    | {"get-assertions", "get-proof", "get-unsat-core"}
)


def parse(text: str, file: str) -> Problem:
    allowance = len(text) + limits.MAX_SMTLIB_EXPANSION
    operators = Operators(allowance, makes_totals=True)
    try:
        return _Script(Source(text, file), operators).read()
    except ParseError:
        if not operators.ran_out_with_totals:
            raise
    # Sums that feed each other through `ite`s can be smaller case by case than as counts.
    operators = Operators(allowance, makes_totals=False)
    return _Script(Source(text, file), operators).read()


class _Script:
    def __init__(self, source: Source, operators: Operators) -> None:
        self._source = source
        self._terms = Terms(source, operators)
        self._problem = Problem()
        self._sorts = Sorts(source, self._terms)
        self._logic = ""
        self._point_sort: str | None = None
        self._assertions: list[tuple[Formula, str | None, int]] = []
        self._checked = False

    def read(self) -> Problem:
        text = self._source.text
        line, counted = 1, 0
        for command in self._source.commands():
            line += text.count("\n", counted, command.offset)
            counted = command.offset
            if command == ["exit"]:
                break
            self._run(command, line)
        if not self._checked:
            self._pass_without_check(line)
        if self._point_sort == "Int" or (
            self._point_sort is None and self._logic.endswith(_INTEGER_LOGICS)
        ):
            self._problem.domain = "integer"
        self._add_assertions()
        return self._problem

    def _pass_without_check(self, line: int) -> None:
        """z3py's `sexpr` writes no `check-sat`, and a file cut between commands has none."""
        source = self._source
        if not self._assertions:
            message = "expected an assertion or (check-sat), found neither; is the file truncated?"
            raise source.error_at(len(source.text.rstrip()), message)
        warn("the file has no (check-sat), so it may be cut short", source.file, line)
        # The status is that of the whole file, and a solver must not be blamed for a cut.
        self._problem.expected = None

    def _run(self, command: Node, line: int) -> None:
        source = self._source
        if not command or not isinstance(head := command[0], str):
            raise source.expected(command, "a command")
        # After a check, z3py's `sexpr` adds notes on how Z3 would rebuild its model.
        if head in _REQUESTS or head in ("model-add", "model-del") or head.endswith("-converter"):
            return
        if self._checked:
            # A `:status` here is about a later check.
            if head == "set-info":
                return
            what = "a second check-sat" if head == "check-sat" else excerpt(head)
            message = f"{what} after (check-sat) is not supported: a file is one problem"
            raise source.error(command, message)
        match command:
            case ["check-sat"]:
                self._checked = True
            case ["assert", term]:
                self._assert(command, term, line)
            case ["set-logic", str(logic)]:
                self._logic = symbol_name(logic)
                self._sorts.numeral = "Real" if self._logic.endswith(_REAL_LOGICS) else "Int"
            case ["set-info", ":status", *status]:
                self._set_status(command, status)
            case ["set-info", str(), *_]:
                pass
            case ["declare-const", str(token), sort] | ["declare-fun", str(token), [], sort]:
                self._declare(command, token, self._sorts.named(command, sort))
            case ["declare-fun", str(token), [_, *_], _]:
                raise source.error(command, f"{excerpt(token)} takes arguments; a point takes none")
            case ["define-fun", str(token), Node() as parameters, sort, _]:
                self._define(command, token, parameters, self._sorts.named(command, sort))
            case ["define-const", str(token), sort, _]:
                self._define(command, token, Node(), self._sorts.named(command, sort))
            case ["define-sort", str(token), [], sort]:
                self._sorts.alias(command, token, sort)
            case _:
                raise source.error(
                    command, f"unsupported or malformed command {source.quote(command)}"
                )

    def _set_status(self, command: Node, words: list[Node | str]) -> None:
        status = words[0].strip('|"') if len(words) == 1 and isinstance(words[0], str) else None
        if status not in ("sat", "unsat", "unknown"):
            raise self._source.expected(command, "a status of sat, unsat or unknown")
        self._problem.expected = None if status == "unknown" else status

    def _declare(self, command: Node, token: str, sort: str) -> None:
        name = symbol_name(token)
        self._terms.define(command, token, Flag(name) if sort == "Bool" else Linear(((name, 1),)))
        self._sorts.declare(name, sort)
        if sort == "Bool":
            self._problem.flag(name)
            return
        if self._point_sort not in (None, sort):
            message = f"{excerpt(name)} is {sort} but earlier points are {self._point_sort}"
            raise self._source.error(command, f"{message}; a problem has one domain", token)
        self._point_sort = sort
        stated(self._problem).declare_point(name)

    def _define(self, command: Node, token: str, listed: Node, sort: str) -> None:
        name, parameters = symbol_name(token), self._sorts.parameters(listed)
        if parameters:
            self._sorts.define(command, name, parameters, sort)
            numeric = {parameter: kind != "Bool" for parameter, kind in parameters.items()}
            self._terms.define(command, token, Function(numeric, command, {}))
            return
        value = self._terms.evaluate(command[-1], command)
        self._sorts.define_evaluated(command, name, sort, is_numeric(value))
        self._terms.define(command, token, value)

    def _assert(self, command: Node, term: Node | str, line: int) -> None:
        value = self._terms.evaluate(term, command)
        if is_numeric(value):
            raise self._source.expected(command, "a Boolean assertion")
        self._sorts.check_evaluated(command)
        token = next(iter(name_tokens(term)), None)
        self._assertions.append((cast(Formula, value), token and symbol_name(token), line))

    def _add_assertions(self) -> None:
        """A named assertion stays one constraint; another is split at its outer `and`s."""
        flattener = Flattener(stated(self._problem).definitions)
        seen: set[Formula] = set()
        named: set[Formula] = set()
        for formula, name, line in self._assertions:
            gate = gate_of(formula)
            parts = [formula]
            if gate and not gate.is_small():
                if name is None:
                    parts = conjuncts(formula, seen)
                elif gate in named:
                    parts = [by_name(formula)]
                else:
                    named.add(gate)
            for part in parts:
                stated(self._problem).append(Constraint(flattener.flatten(part), name, line))
