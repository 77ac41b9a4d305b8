"""Nested Boolean structure, and its flattening into disjunctions with helper flags.

Formulas share subformulas and nest thousands deep, so nothing here recurses or expands one twice.
"""

from collections.abc import Iterable
from typing import NamedTuple, cast

from dtpbench.model.literals import Count, Definition, Disjunct, Disjunction, Flag, Literal
from dtpbench.model.numbers import Number

# A shared gate over this few literals is cheaper to repeat than to name.
_SMALL_GATE = 2


class Gate:
    """The conjunction or the disjunction of its operands."""

    __slots__ = ("depth", "is_and", "operands", "uses")

    def __init__(self, is_and: bool, operands: Iterable["Formula"]) -> None:
        self.is_and = is_and
        self.operands = tuple(operands)
        self.uses = 0
        self.depth: int = 1
        for operand in self.operands:
            if not isinstance(operand, Literal) and (gate := gate_of(operand)):
                gate.uses += 1
                self.depth = max(self.depth, gate.depth + 1)

    def negated(self) -> "Not":
        return Not(self)

    def is_small(self) -> bool:
        return self.depth == 1 and len(self.operands) <= _SMALL_GATE

    def needs_a_name(self) -> bool:
        return self.uses > 1 and not self.is_small()


class Tally(Gate):
    """A count over its operands. It never opens into another gate, so it always gets a helper."""

    __slots__ = ("limit", "relation", "weights")

    def __init__(
        self, operands: Iterable["Formula"], weights: Iterable[Number], relation: str, limit: Number
    ) -> None:
        super().__init__(False, operands)
        self.depth += 1
        self.weights = tuple(weights)
        self.relation = relation
        self.limit = limit


class Not(NamedTuple):
    gate: Gate

    def negated(self) -> Gate:
        return self.gate


Formula = Literal | Gate | Not


def gate_of(formula: Formula) -> Gate | None:
    if isinstance(formula, Gate):
        return formula
    return formula.gate if isinstance(formula, Not) else None


def conjunction(operands: list[Formula]) -> Formula:
    return operands[0] if len(operands) == 1 else Gate(True, operands)


def disjunction(operands: list[Formula]) -> Formula:
    return operands[0] if len(operands) == 1 else Gate(False, operands)


def constant(value: bool) -> Formula:
    return Gate(value, ())


def if_then_else(condition: Formula, then: Formula, otherwise: Formula) -> Formula:
    return conjunction(
        [disjunction([condition.negated(), then]), disjunction([condition, otherwise])]
    )


def equivalence(left: Formula, right: Formula) -> Formula:
    return if_then_else(left, right, right.negated())


def by_name(formula: Formula) -> Formula:
    """The same formula, flattened to a helper flag: for one that is asserted over and over."""
    return Gate(False, [formula, formula])


def _operands(formula: Formula, is_and: bool, own: Gate | None = None) -> list[Formula]:
    """Open nested gates of one kind. A shared gate stays closed unless it is `own`."""
    found = []
    pending = [formula]
    while pending:
        current = pending.pop()
        gate = gate_of(current)
        positive = current is gate
        if (
            gate is None
            or type(gate) is Tally
            or (gate.is_and == positive) != is_and
            or (gate is not own and gate.needs_a_name())
        ):
            found.append(current)
        elif positive:
            pending += gate.operands[::-1]
        else:
            pending += [operand.negated() for operand in gate.operands[::-1]]
    return found


def conjuncts(formula: Formula, seen: set[Formula]) -> list[Formula]:
    """Split an asserted formula at its outer `and`s, leaving out the gates already `seen`."""
    found = []
    pending = [formula]
    while pending:
        current = pending.pop()
        if gate := gate_of(current):
            if current in seen:
                continue
            seen.add(current)
            if gate.is_and == (current is gate) and type(gate) is not Tally:
                pending += _operands(current, True, gate)[::-1]
                continue
        found.append(current)
    return found


class Flattener:
    """Turns formulas into disjunctions, appending a definition for each gate that does not fit."""

    def __init__(self, definitions: list[Definition]) -> None:
        self._definitions = definitions
        self._helpers: dict[Gate, int] = {}

    def flatten(self, formula: Formula) -> Disjunction:
        if isinstance(formula, Literal):
            return ((formula,),)
        if isinstance(formula, Gate) and formula.depth == 1:
            literals = cast(Disjunct, formula.operands)
            return (literals,) if formula.is_and else tuple(zip(literals))
        shape = self._two_layers(formula)
        self._define(shape)
        return self._with_helpers(shape)

    def _two_layers(self, formula: Formula) -> list[list[Formula]]:
        own = gate_of(formula)
        return [_operands(disjunct, True, own) for disjunct in _operands(formula, False, own)]

    def _define(self, shape: list[list[Formula]]) -> None:
        shapes: dict[Gate, list[list[Formula]]] = {}
        pending = [shape]
        while pending:
            for disjunct in pending.pop():
                for gate in filter(None, map(gate_of, disjunct)):
                    if gate not in self._helpers and gate not in shapes:
                        counts = isinstance(gate, Tally)
                        shapes[gate] = [list(gate.operands)] if counts else self._two_layers(gate)
                        pending.append(shapes[gate])
        for gate in sorted(shapes, key=lambda gate: gate.depth):
            body = self._with_helpers(shapes[gate])
            self._definitions.append(
                Count(body[0], gate.weights, gate.relation, gate.limit)
                if isinstance(gate, Tally)
                else body
            )
            self._helpers[gate] = len(self._definitions) - 1

    def _with_helpers(self, shape: list[list[Formula]]) -> Disjunction:
        return tuple([tuple(map(self._literal, disjunct)) for disjunct in shape])

    def _literal(self, formula: Formula) -> Literal:
        if isinstance(formula, Gate):
            return Flag(self._helpers[formula], True)
        if isinstance(formula, Not):
            return Flag(self._helpers[formula.gate], False)
        return formula
