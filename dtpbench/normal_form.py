"""The one place where a problem is lowered to integers.

The lowered problem is over the integers and is satisfiable exactly when the original is. Real
constants are multiplied by their common denominator. If a real bound is strict, they are
multiplied again by the number of points and strict bounds lose 1: a simple cycle has at most that
many edges, so what it loses cannot make a positive length negative, but does make a zero one so.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import count

from dtpbench.collector import collector_paused
from dtpbench.model.literals import Bound, Disjunction, Flag
from dtpbench.model.numbers import divide
from dtpbench.model.problem import Problem
from dtpbench.verifier import Model

FLAG = -1
LoweredLiteral = tuple[int, int, int]
LoweredConstraint = list[list[LoweredLiteral]]
_CHUNK = 2048


@dataclass
class NormalForm:
    """Constraints as lists of disjuncts, and disjuncts as lists of integer triples.

    `(x, y, r)` is `x - y <= r` over the points `0 .. points - 1`, of which 0 is time zero; its
    negation is `(y, x, -r - 1)`. `(FLAG, f, value)` sets flag `f` to 0 or 1. No `r` is further
    from 0 than `largest`.
    """

    points: int
    flags: int
    constraints: list[LoweredConstraint]
    largest: int
    _lowering: "Lowering" = field(repr=False)

    @property
    def path_bound(self) -> int:
        """More than the size of any simple path's length, negated bounds included."""
        return self.points * (self.largest + 1)

    def model(self, times: Sequence[int], flags: Sequence[bool]) -> Model:
        """The original problem's model for a solution of this one."""
        return self._lowering.model(times, flags)


def lower(problem: Problem, check: Callable[[], None] = lambda: None) -> NormalForm:
    """Lower a problem. `check` is called often; pass `run.check` to honour a time limit."""
    return Lowering(problem).extend([each.disjuncts for each in problem.constraints], check)


class ScaleOutgrown(Exception):
    """New constraints or points need a finer scale than the lowering was begun with."""


class Lowering:
    """Lowers a problem in instalments, with one numbering and one scale.

    `spare_points` leaves room in the scale for points that are not declared yet.
    """

    def __init__(self, problem: Problem, spare_points: int = 0) -> None:
        self._problem = problem
        self._spare_points = spare_points
        self.point_index: dict[str | None, int] = {None: 0}
        self.flag_index: dict[str | int, int] = {}
        self._private_flags = count(-1, -1)
        self._defined: set[Flag] = set()
        self._uses_time_zero = False
        self._largest = 0
        self.denominator = 0
        self.steps = 0

    @property
    def scale(self) -> int:
        """Lowered units in one unit of time: `steps` for each `1 / denominator`."""
        return self.denominator * self.steps

    def private_flag(self) -> Flag:
        """A new flag that no model shows, to switch constraints on and off."""
        flag = Flag(next(self._private_flags))
        self.flag_index[flag.name] = len(self.flag_index)
        return flag

    def extend(
        self, disjunctions: Iterable[Disjunction], check: Callable[[], None] = lambda: None
    ) -> NormalForm:
        """Lower more disjunctions, followed by the helpers' definitions that they rely on."""
        with collector_paused():
            batch = list(disjunctions)
            self._number_new_names()
            if self._problem.definitions:
                self._append_definitions(batch, check)
            self._fit_scale(batch, check)
            lowered: list[LoweredConstraint] = []
            for start in range(0, len(batch), _CHUNK):
                check()
                lowered += self._lower(batch[start : start + _CHUNK])
        return NormalForm(len(self.point_index), len(self.flag_index), lowered, self._largest, self)

    def model(self, times: Sequence[int], flags: Sequence[bool]) -> Model:
        # Where nothing is measured from time zero, a schedule reads best starting there.
        zero = times[0] if self._uses_time_zero else min(times[1:], default=0)
        scale = self.scale
        values = [time - zero for time in times[1:]]
        model: Model = dict(
            zip(
                self._problem._points,
                values if scale == 1 else [divide(value, scale) for value in values],
                strict=True,
            )
        )
        for name in self._problem._flags:
            model[name] = bool(flags[self.flag_index[name]])
        return model

    def _number_new_names(self) -> None:
        if len(self.point_index) <= len(self._problem._points):
            self.point_index.update(zip(self._problem._points, count(1)))
        for name in self._problem._flags:
            self.flag_index.setdefault(name, len(self.flag_index))

    def _append_definitions(self, batch: list[Disjunction], check: Callable[[], None]) -> None:
        """Define each helper only in the directions it is used: the rest cannot matter."""
        for position, disjunction in enumerate(batch):
            if position % _CHUNK == 0:
                check()
            # A definition opens with the helper it defines, which is not a use of it.
            for disjunct in disjunction[isinstance(disjunction, _Definition) :]:
                for literal in disjunct:
                    if isinstance(literal, Flag) and literal not in self._defined:
                        self._defined.add(literal)
                        batch += self._definition(literal)

    def _definition(self, use: Flag) -> list["_Definition"]:
        if isinstance(use.name, str) or use.name < 0:
            return []
        self.flag_index.setdefault(use.name, len(self.flag_index))
        unless = (use.negated(),)
        body = self._problem.definitions[use.name]
        if not use.value:
            return [_Definition([unless, *[(each.negated(),) for each in d]]) for d in body]
        if len(body) == 1:
            return [_Definition([unless, (literal,)]) for literal in body[0]]
        return [_Definition([unless, *body])]

    def _fit_scale(self, batch: list[Disjunction], check: Callable[[], None]) -> None:
        denominator, steps = 1, 1
        if self._problem.domain == "real":
            kinds: set[tuple[int, bool]] = set()
            for start in range(0, len(batch), _CHUNK):
                check()
                kinds |= {
                    (literal.limit.denominator, literal.strict)
                    for disjunction in batch[start : start + _CHUNK]
                    for disjunct in disjunction
                    for literal in disjunct
                    if isinstance(literal, Bound) and (literal[3] or type(literal[2]) is not int)
                }
            for each, _ in kinds:
                check()
                denominator = math.lcm(denominator, each)
            if self.steps > 1 or any(strict for _, strict in kinds):
                steps = max(2, len(self.point_index))
        if not self.scale:
            self.denominator = denominator
            self.steps = steps + self._spare_points if steps > 1 else 1
        elif self.denominator % denominator or steps > self.steps:
            raise ScaleOutgrown

    def _lower(self, disjunctions: list[Disjunction]) -> list[LoweredConstraint]:
        points, flags, scale = self.point_index, self.flag_index, self.scale
        largest, uses_time_zero = self._largest, self._uses_time_zero
        lowered = []
        for disjunction in disjunctions:
            constraint = []
            for disjunct in disjunction:
                literals = []
                for literal in disjunct:
                    if isinstance(literal, Bound):
                        x, y, limit, strict = literal
                        r = (limit.numerator * scale - strict) // limit.denominator
                        if r > largest or -r > largest:
                            largest = abs(r)
                        if x is None or y is None:
                            uses_time_zero = True
                        literals.append((points[x], points[y], r))
                    else:
                        literals.append((FLAG, flags[literal.name], int(literal.value)))
                constraint.append(literals)
            lowered.append(constraint)
        self._largest, self._uses_time_zero = largest, uses_time_zero
        return lowered


class _Definition(Disjunction):
    """One clause of a helper's definition."""

    __slots__ = ()
