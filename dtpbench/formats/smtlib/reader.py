"""Reads an SMT-LIB script's commands into a problem."""

from typing import cast

from dtpbench.errors import excerpt
from dtpbench.formats.smtlib.operators import is_numeric
from dtpbench.formats.smtlib.syntax import Node, Source, symbol_name
from dtpbench.formats.smtlib.terms import Function, Terms, name_token
from dtpbench.model.formula import Flattener, Formula, by_name, conjuncts, gate_of
from dtpbench.model.linear import Linear
from dtpbench.model.literals import Constraint, Flag
from dtpbench.model.problem import Problem, stated

_LOGICS = {"QF_IDL": "Int", "QF_LIA": "Int", "QF_RDL": "Real", "QF_LRA": "Real", "ALL": None}
# These only ask for output, so passing over them cannot change the answer.
_REQUESTS = frozenset(
    {"set-option", "echo", "get-model", "get-value", "get-info", "get-option", "get-assignment"}
    | {"get-assertions", "get-proof", "get-unsat-core"}
)


def parse(text: str, file: str) -> Problem:
    return _Script(Source(text, file)).read()


class _Script:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._terms = Terms(source)
        self._problem = Problem()
        self._sorts = {"Bool": "Bool", "Int": "Int", "Real": "Real"}
        self._logic_sort: str | None = None
        self._point_sort: str | None = None
        self._assertions: list[tuple[Formula, str | None, int]] = []
        self._checked = self._exited = False

    def read(self) -> Problem:
        text = self._source.text
        line, counted = 1, 0
        for command in self._source.commands():
            line += text.count("\n", counted, command.offset)
            counted = command.offset
            self._run(command, line)
        if not self._checked:
            message = "expected (check-sat), found the end of the file; is it truncated?"
            raise self._source.error_at(len(text.rstrip()), message)
        if (self._point_sort or self._logic_sort) == "Int":
            self._problem.domain = "integer"
        self._add_assertions()
        return self._problem

    def _run(self, command: Node, line: int) -> None:
        source = self._source
        if not command or not isinstance(head := command[0], str):
            raise source.expected(command, "a command")
        if head in _REQUESTS or head == "exit":
            self._exited |= head == "exit"
            return
        if self._exited or (self._checked and head != "set-info"):
            what = "a second check-sat" if head == "check-sat" and self._checked else excerpt(head)
            after = "exit" if self._exited else "check-sat"
            raise source.error(
                command, f"{what} after ({after}) is not supported: a file is one problem"
            )
        match command:
            case ["check-sat"]:
                self._checked = True
            case ["assert", term]:
                self._assert(command, term, line)
            case ["set-logic", str(logic)]:
                if logic not in _LOGICS:
                    message = (
                        f"expected one of {', '.join(_LOGICS)}, found the logic {excerpt(logic)}"
                    )
                    raise source.error(command, message, logic)
                self._logic_sort = _LOGICS[logic]
            case ["set-info", ":status", *status]:
                self._set_status(command, status)
            case ["set-info", str(), *_]:
                pass
            case ["declare-const", str(token), sort] | ["declare-fun", str(token), [], sort]:
                self._declare(command, token, self._sort(command, sort))
            case ["declare-fun", str(token), [_, *_], _]:
                raise source.error(command, f"{excerpt(token)} takes arguments; a point takes none")
            case ["define-fun", str(token), Node() as parameters, sort, _]:
                self._define(command, token, parameters, sort)
            case ["define-const", str(token), sort, _]:
                self._define(command, token, Node(), sort)
            case ["define-sort", str(token), [], sort] if symbol_name(token) not in self._sorts:
                self._sorts[symbol_name(token)] = self._sort(command, sort)
            case _:
                raise source.error(
                    command, f"unsupported or malformed command {source.quote(command)}"
                )

    def _set_status(self, command: Node, words: list[Node | str]) -> None:
        status = words[0].strip('|"') if len(words) == 1 and isinstance(words[0], str) else None
        if status not in ("sat", "unsat", "unknown"):
            raise self._source.expected(command, "a status of sat, unsat or unknown")
        self._problem.expected = None if status == "unknown" else status

    def _sort(self, command: Node, sort: Node | str) -> str:
        if isinstance(sort, Node):
            raise self._source.expected(sort, "the sort Bool, Int or Real")
        if symbol_name(sort) not in self._sorts:
            message = f"expected the sort Bool, Int or Real, found {excerpt(sort)}"
            raise self._source.error(command, message, sort)
        return self._sorts[symbol_name(sort)]

    def _declare(self, command: Node, token: str, sort: str) -> None:
        name = symbol_name(token)
        self._terms.define(command, token, Flag(name) if sort == "Bool" else Linear(((name, 1),)))
        if sort == "Bool":
            self._problem.flag(name)
            return
        if self._point_sort not in (None, sort):
            message = f"{excerpt(name)} is {sort} but earlier points are {self._point_sort}"
            raise self._source.error(command, f"{message}; a problem has one domain", token)
        self._point_sort = sort
        stated(self._problem).declare_point(name)

    def _define(self, command: Node, token: str, parameters: Node, sort: Node | str) -> None:
        numeric = self._sort(command, sort) != "Bool"
        kinds: dict[str, bool] = {}
        for parameter in parameters:
            match parameter:
                case Node([str(name), kind]) if symbol_name(name) not in kinds:
                    kinds[symbol_name(name)] = self._sort(command, kind) != "Bool"
                case _:
                    raise self._source.expected(
                        parameters, "parameters (name sort), each name once"
                    )
        if kinds:
            self._terms.define(command, token, Function(kinds, numeric, command, {}))
            return
        value = self._terms.evaluate(command[-1], command)
        if is_numeric(value) != numeric:
            raise self._source.error(
                command, f"the body of {excerpt(token)} is not of its declared sort"
            )
        self._terms.define(command, token, value)

    def _assert(self, command: Node, term: Node | str, line: int) -> None:
        value = self._terms.evaluate(term, command)
        if is_numeric(value):
            raise self._source.expected(command, "a Boolean assertion")
        token = name_token(term)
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
