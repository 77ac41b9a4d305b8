"""The clauses that give helper flags their meaning in a lowered problem."""

from collections.abc import Callable

from dtpbench.model.expansion.counts import circuit
from dtpbench.model.literals import Count, Definition, Disjunction, Flag
from dtpbench.model.packed import Packed
from dtpbench.model.statement import Statement

Batch = list[Disjunction | Packed]
_CHECK_EVERY = 2048


class Helpers:
    """`number_flag` is told of each helper as it comes into use.

    `owners` has, for each helper in a count's circuit, that count and its place among those made.
    """

    def __init__(self, statement: Statement, number_flag: Callable[[int], None]) -> None:
        self._statement = statement
        self._number_flag = number_flag
        self._defined: set[Flag] = set()
        # The helpers that expanding has made, under negative numbers.
        self._own: dict[int, Definition] = {}
        self._circuits: dict[int, Disjunction] = {}
        self.owners: dict[int, tuple[int, int]] = {}

    def forget(self, helper: int) -> None:
        self._circuits.pop(helper, None)
        self._defined -= {Flag(helper, True), Flag(helper, False)}

    def define(self, body: Definition) -> Flag:
        self._own[helper := -len(self._own) - 1] = body
        return Flag(helper)

    def definition(self, helper: int) -> Definition:
        return self._own[helper] if helper < 0 else self._statement.definitions[helper]

    def _body(self, helper: int) -> Disjunction:
        if not isinstance(body := self.definition(helper), Count):
            return body
        if helper not in self._circuits:
            known = len(self._own)
            self._circuits[helper] = circuit(body, self.define)
            self.owners |= {-known - 1 - at: (helper, at) for at in range(len(self._own) - known)}
        return self._circuits[helper]

    def append_definitions(self, batch: Batch, check: Callable[[], None]) -> None:
        """Define each helper only in the directions it is used: the rest cannot matter."""
        if not self._statement.definitions and not self._own:
            return
        for position, disjunction in enumerate(batch):
            if position % _CHECK_EVERY == 0:
                check()
            if isinstance(disjunction, Packed):
                continue
            # A definition opens with the helper it defines, which is not a use of it.
            for disjunct in disjunction[isinstance(disjunction, _Definition) :]:
                for literal in disjunct:
                    if isinstance(literal, Flag) and literal not in self._defined:
                        self._defined.add(literal)
                        batch += self._definition(literal)

    def _definition(self, use: Flag) -> list["_Definition"]:
        if isinstance(use.name, str):
            return []
        self._number_flag(use.name)
        unless = (use.negated(),)
        body = self._body(use.name)
        if not use.value:
            return [_Definition([unless, *[(each.negated(),) for each in d]]) for d in body]
        if len(body) == 1:
            return [_Definition([unless, (literal,)]) for literal in body[0]]
        return [_Definition([unless, *body])]


class _Definition(Disjunction):
    """One clause of a helper's definition."""

    __slots__ = ()
