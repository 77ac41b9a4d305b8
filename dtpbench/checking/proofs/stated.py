"""Whether a part of the problem, as it was stated, is broken by what is known.

Points are measured on a grid of whole numbers that keeps their order. A literal whose quantity the
proof has not declared is never known to be false.
"""

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain, permutations
from math import inf, lcm
from typing import Any, NamedTuple

from dtpbench.checking.proofs.knowledge import Knowledge, Nogood, is_true, opposite, require
from dtpbench.model.literals import Bound, Count, Flag
from dtpbench.model.numbers import Number
from dtpbench.model.records import MAKESPAN, Mode, TaskRecord
from dtpbench.model.statement import Statement

_ABSENT = Mode(0, None)


class OnGrid(NamedTuple):
    """A bound on one of the proof's quantities, as a literal of a definition."""

    view: int
    limit: int

    def negated(self) -> "OnGrid":
        return OnGrid(*opposite(self))


Literal = Bound | Flag | OnGrid
Disjunction = tuple[tuple[Literal, ...], ...]
# By the position of a disjunct: a nogood that would hold entirely if the disjunct did.
Cases = Mapping[int, Nogood]


class Stated:
    """`views` has the view of each declared pair of points, flag and helper."""

    def __init__(self, statement: Statement, domain: str, denominator: int, steps: int) -> None:
        self.statement = statement
        self.known = Knowledge()
        self.views: dict[Any, int] = {}
        self._denominator, self._steps = denominator, steps
        self._is_whole = domain == "integer" and denominator == steps == 1
        self._definitions: dict[int, Disjunction] = {}
        self._moved_by = 0

    def grid(self, limit: Number, strict: bool = False) -> int:
        """The most that two points differ on the grid, if they differ by `limit` at most."""
        scaled = limit * self._denominator
        rounded_up: int = -(-scaled // 1)
        falls_short = strict or rounded_up != scaled
        return rounded_up * self._steps - (falls_short and (self._is_whole or self._steps > 1))

    def is_on_grid(self, time: Number) -> bool:
        return (time * self._denominator).denominator == 1

    def suppose(self, bound: Bound) -> None:
        """The grid starts at this bound's `y`, so being strict always gains a step."""
        limit = self.grid(bound.limit, bound.strict)
        if bound.strict and self._steps == 1 and not self._is_whole:
            limit -= 1
        self.known.add_fact((self.declare_difference(bound.x, bound.y), limit))

    def declare_difference(self, x: str | None, y: str | None) -> int:
        require((x, y) not in self.views, "the difference is declared already")
        require(all(p is None or p in self.statement.points for p in (x, y)), "no such point")
        limit = 0 if x == y else inf
        view = self.known.new_quantity(-limit, limit, (x, y))
        self.views[y, x], self.views[x, y] = view ^ 1, view
        return view

    def declare_flag(self, name: str) -> None:
        require(name in self.statement.flags and name not in self.views, "no such flag, or not new")
        self.views[name] = self.known.new_quantity(0, 1)

    def declare_helper(self, number: int, step: int) -> None:
        require(number >= 0 and number not in self.views, "no such helper, or not new")
        body: Count | Disjunction = self.statement.definitions[number]
        self.views[number] = self.define(
            self._tally(body, step) if isinstance(body, Count) else body
        )

    def define(self, body: Disjunction) -> int:
        boolean = self.known.new_quantity(0, 1)
        self._definitions[boolean] = body
        return boolean

    def _tally(self, count: Count, step: int) -> Disjunction:
        """Declares a Boolean for each of its terms, and then their weighted sum."""
        unit = lcm(*(weight.denominator for weight in count.weights))
        terms = [
            (abs(int(weight * unit)), self.define(((literal,),)) + (weight < 0))
            for literal, weight in zip(count.literals, count.weights, strict=True)
        ]
        total = self.known.new_sum(terms, step)
        at_most = OnGrid(total, count.limit * unit // 1)
        at_least = OnGrid(total ^ 1, -count.limit * unit // 1)
        return ({"<=": (at_most,), ">=": (at_least,), "=": (at_most, at_least)}[count.relation],)

    def most(self, x: str | None, y: str | None) -> Any:
        """The limit of `x - y` on the grid."""
        view = self.views.get((x, y))
        return 0 if x == y else inf if view is None else self.known.most[view]

    def _implied(self, literal: Literal) -> tuple[int, int] | None:
        """The bound that a literal implies, if its quantity is declared."""
        if isinstance(literal, OnGrid):
            return literal
        if isinstance(literal, Flag):
            view = self.views.get(literal.name)
            return None if view is None else is_true(view, literal.value)
        view = self.views.get((literal.x, literal.y))
        return None if view is None else (view, self.grid(literal.limit, literal.strict))

    def is_false(self, literal: Literal) -> bool:
        bound = self._implied(literal)
        return bound is not None and self.known.certain(opposite(bound))

    def _all_fail(self, disjuncts: Iterable[tuple[int, tuple[Literal, ...]]], cases: Cases) -> bool:
        for position, disjunct in disjuncts:
            if any(map(self.is_false, disjunct)):
                continue
            if position not in cases:
                return False
            tightest = dict(sorted(filter(None, map(self._implied, disjunct)), reverse=True))
            for view, limit in cases[position]:
                if not self.known.certain((view, limit)) and tightest.get(view, inf) > limit:
                    return False
        return True

    def breaks_constraint(self, position: int, cases: Cases) -> bool:
        """Any constraint will do. The position says where to look first."""
        constraints = self.statement.constraints
        first = min(max(0, position + self._moved_by), len(constraints))
        for at in chain(range(first, len(constraints)), range(first)):
            if self._all_fail(enumerate(constraints[at].disjuncts), cases):
                self._moved_by = at - position
                return True
        return False

    def breaks_definition(self, boolean: int, cases: Cases) -> bool:
        """It is true, though no disjunct holds."""
        disjuncts = enumerate(self._definitions[boolean])
        return self.known.certain(is_true(boolean)) and self._all_fail(disjuncts, cases)

    def breaks_converse(self, boolean: int, position: int) -> bool:
        """It is false, though a disjunct holds."""
        require(position >= 0, "no such disjunct")
        holds = all(self.is_false(each.negated()) for each in self._definitions[boolean][position])
        return holds and self.known.certain(is_true(boolean, False))

    def open_modes(self, task: TaskRecord) -> dict[int, Mode]:
        """The modes that its flags allow, by position."""
        ways = _ways(task)
        sure = [at for at, (_, flag) in enumerate(ways) if self.is_false(flag.negated())]
        possible = (at for at, (_, flag) in enumerate(ways) if not self.is_false(flag))
        return {at: ways[at][0] for at in possible if sure in ([], [at])}

    def breaks_task(self, task: TaskRecord, cases: Cases) -> bool:
        require(task.end is not None, "a bare task states nothing")
        return self._all_fail(((at, (*_needs(task, at),)) for at in self.open_modes(task)), cases)

    def takes_time(self, task: TaskRecord, mode: Mode) -> bool:
        return mode.least > 0 or (bool(task.end) and self.is_false(Bound(task.end, task.start, 0)))

    def is_crowd(self, name: str, tasks: list[TaskRecord]) -> bool:
        """The tasks all hold a resource, and meet, but it is closed or too small for them.

        Intervals that meet two by two share an instant.
        """
        resource = self.statement.resources[name]
        require(len({task.name for task in tasks}) == len(tasks), "a task is there twice")
        amounts = []
        for task in tasks:
            if not (modes := self.open_modes(task).values()):
                return True
            amounts.append(min(dict(mode.uses).get(name, 0) for mode in modes))
            if not amounts[-1] or not all(self.takes_time(task, mode) for mode in modes):
                return False
        if len(tasks) == 1:
            end, length = end_of(tasks[0])
            for begin, finish in resource.closed:
                outside = (Bound(end, None, begin - length), Bound(None, tasks[0].start, -finish))
                if all(map(self.is_false, outside)):
                    return True
        for first, second in permutations(tasks, 2):
            end, length = end_of(first)
            gap = resource.gap(first.name, second.name)
            if not self.is_false(Bound(end, second.start, -length - gap)):
                return False
        return sum(amounts) > resource.capacity


def end_of(task: TaskRecord) -> tuple[str, Number]:
    """A point, and how long after it the task ends."""
    return (task.start, task.modes[0].least) if task.end is None else (task.end, 0)


def _ways(task: TaskRecord) -> list[tuple[Mode, Flag]]:
    """Exactly one holds. Absence comes last; the flag of an only way is one that nobody has."""
    ways = [(mode, Flag(mode.flag or task.present or "")) for mode in task.modes]
    return [*ways, (_ABSENT, Flag(task.present, False))] if task.present else ways


def _needs(task: TaskRecord, position: int) -> Iterator[Literal]:
    ways = _ways(task)
    mode = ways[position][0]
    yield from (flag if at == position else flag.negated() for at, (_, flag) in enumerate(ways))
    yield from (Bound(None, task.start, 0), Bound(None, MAKESPAN, 0))
    yield Bound(task.start, task.end, -mode.least)
    if mode.most is not None:
        yield Bound(task.end, task.start, mode.most)
    if mode is not _ABSENT:
        yield Bound(task.end, MAKESPAN, 0)
