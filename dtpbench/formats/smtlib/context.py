"""What declarations, definitions and assertions mean, to a file and to a running script alike."""

from collections.abc import Callable
from typing import Any, NamedTuple, cast

from dtpbench.errors import ParseError, excerpt
from dtpbench.formats.scanning import Scanned, Scanner
from dtpbench.formats.smtlib.syntax import Node, Source, symbol_name
from dtpbench.formats.smtlib.terms.evaluation import Function, Terms, name_tokens
from dtpbench.formats.smtlib.terms.lifting import is_numeric
from dtpbench.formats.smtlib.terms.operators import Operators
from dtpbench.formats.smtlib.terms.sorts import Sorts
from dtpbench.model.formula import Formula
from dtpbench.model.linear import Linear
from dtpbench.model.literals import Flag
from dtpbench.support import limits

# A logic's name decides only the sort of numerals, and the domain where there are no points.
_REAL_LOGICS = ("RDL", "LRA", "NRA")
_INTEGER_LOGICS = ("IDL", "LIA", "NIA")
Mark = list[int]
# The place of errors that nobody will see.
_NOWHERE = Node()
_NOWHERE.offset = 0


class Assertion(NamedTuple):
    formula: Formula
    name: str | None
    line: int


class Context:
    """`points` and `flags` give the sort of each declared name."""

    def __init__(self, source: Source, operators: Operators) -> None:
        self.operators = operators
        self.terms = Terms(source, operators)
        self.sorts = Sorts(self.terms)
        self.points: dict[str, str] = {}
        self.flags: dict[str, str] = {}
        self._logic = ""
        self._tables: list[dict[str, Any]] = [self.points, self.flags]
        self._tables += [*self.terms.tables(), *self.sorts.tables()]

    @property
    def domain(self) -> str:
        usual = "Int" if self._logic.endswith(_INTEGER_LOGICS) else "Real"
        return "integer" if next(iter(self.points.values()), usual) == "Int" else "real"

    def mark(self) -> Mark:
        """Names are only ever added, so the sizes of their tables are enough to return to."""
        return list(map(len, self._tables))

    def restore(self, mark: Mark) -> None:
        for table, size in zip(self._tables, mark, strict=True):
            while len(table) > size:
                table.popitem()

    def introduce(self, command: Node) -> None:
        """Take a logic, a declaration or a definition. Any other command is an error."""
        source, sorts = self.terms.source, self.sorts
        match command:
            case ["declare-const", str(token), sort] | ["declare-fun", str(token), [], sort]:
                self.declare(command, token, sorts.named(command, sort))
            case ["declare-fun", str(token), [_, *_], _]:
                raise source.error(command, f"{excerpt(token)} takes arguments; a point takes none")
            case ["define-fun", str(token), Node() as parameters, sort, _]:
                self._define(command, token, parameters, sorts.named(command, sort))
            case ["define-const", str(token), sort, _]:
                self._define(command, token, Node(), sorts.named(command, sort))
            case ["define-sort", str(token), [], sort]:
                sorts.alias(command, token, sort)
            case ["set-logic", str(logic)]:
                self._logic = symbol_name(logic)
                sorts.numeral = "Real" if self._logic.endswith(_REAL_LOGICS) else "Int"
            case _:
                message = f"unsupported or malformed command {source.quote(command)}"
                raise source.error(command, message)

    def declare(self, command: Node, token: str, sort: str) -> None:
        """Changes nothing if it fails."""
        name = symbol_name(token)
        if sort != "Bool" and (earlier := next(iter(self.points.values()), sort)) != sort:
            self.terms.require_new(command, token)
            message = f"{excerpt(name)} is {sort} but earlier points are {earlier}"
            raise self.terms.source.error(command, f"{message}; a problem has one domain", token)
        self.terms.define(command, token, Flag(name) if sort == "Bool" else Linear(((name, 1),)))
        self.sorts.declare(name, sort)
        (self.flags if sort == "Bool" else self.points)[name] = sort

    def scanner(self, take: Callable[[Scanned], object]) -> Scanner:
        """It remembers what names mean, so it must not outlive any."""
        return Scanner(
            "smtlib",
            self.points.__contains__,
            self.flags.__contains__,
            take,
            self._try_to_declare,
            limits.MAX_SMTLIB_NESTING,
        )

    def _try_to_declare(self, token: str, sort: str) -> bool:
        try:
            self.declare(_NOWHERE, token, self.sorts.named(_NOWHERE, sort))
        except ParseError:
            return False
        return True

    def assertion(self, term: Node | str, command: Node, line: int) -> Assertion:
        value = self.terms.evaluate(term, command)
        if is_numeric(value):
            raise self.terms.source.expected(command, "a Boolean assertion")
        self.sorts.check_evaluated(term, command)
        token = next(iter(name_tokens(term)), None)
        return Assertion(cast(Formula, value), token and symbol_name(token), line)

    def status(self, command: Node) -> str | None:
        """The answer that `(set-info :status ...)` expects."""
        match command:
            case [_, _, str(word)] if (status := word.strip('|"')) in ("sat", "unsat", "unknown"):
                return None if status == "unknown" else status
        raise self.terms.source.expected(command, "a status of sat, unsat or unknown")

    def _define(self, command: Node, token: str, listed: Node, sort: str) -> None:
        name, parameters = symbol_name(token), self.sorts.parameters(listed)
        if parameters:
            self.sorts.define(command, name, parameters, sort)
            numeric = {parameter: kind != "Bool" for parameter, kind in parameters.items()}
            self.terms.define(command, token, Function(numeric, command, self.terms.source, {}))
            return
        value = self.terms.evaluate(command[-1], command)
        self.sorts.define_evaluated(command, name, sort, is_numeric(value))
        self.terms.define(command, token, value)
