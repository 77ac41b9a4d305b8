"""Brute force: tries every choice of disjuncts, on the problem as it was stated.

This is the judge of the backends, so it shares nothing with the normal form and does nothing
clever. A time is a pair `(value, epsilons)`, compared in that order: `x - y < r` over the reals
is `x - y <= (r, -1)`. The times always satisfy the bounds chosen so far.
"""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from dtpbench.model.literals import Bound, Disjunct, Disjunction, Flag
from dtpbench.model.numbers import Number, simplest
from dtpbench.model.problem import Problem
from dtpbench.model.values import Model
from dtpbench.solving.backend import Answer

# Enough for nearly every small case, and a few hundredths of a second at most.
QUICK_EFFORT = 50_000
_Time = tuple[Number, int]


def brute_force(problem: Problem, *, effort: float = math.inf) -> Answer:
    """Decide a small problem exactly; `unknown` after `effort` steps of about a microsecond."""
    points = [None, *problem.point_names]
    undecided = sorted((each.disjuncts for each in problem.constraints), key=len, reverse=True)
    start = _Choices(dict.fromkeys(points, (0, 0)), dict.fromkeys(points, ()), {}, undecided)
    pending: list[tuple[_Choices, Disjunct, bool]] = [(start, (), False)]
    while pending:
        choices, disjunct, shared = pending.pop()
        if shared:
            choices = choices.copy()
        holds = choices.require(disjunct, problem)
        effort -= choices.steps
        choices.steps = 0
        if effort < 0:
            return Answer("unknown", reason="too large for brute force")
        if holds and not choices.undecided:
            return Answer("sat", choices.model(problem))
        if holds:
            # The option tried last has the choices to itself.
            options = choices.undecided.pop()[::-1]
            pending += [(choices, option, place > 0) for place, option in enumerate(options)]
    return Answer("unsat")


@dataclass
class _Choices:
    times: dict[str | None, _Time]
    edges_from: dict[str | None, tuple[tuple[str | None, Number, int], ...]]
    flags: dict[str | int, bool]
    undecided: list[Disjunction]
    steps: int = 0

    def copy(self) -> "_Choices":
        cost = 2 + (len(self.times) + len(self.undecided)) // 32
        return _Choices(
            self.times.copy(), self.edges_from.copy(), self.flags.copy(), self.undecided[:], cost
        )

    def require(self, disjunct: Disjunct, problem: Problem) -> bool:
        self.steps += 1 + 2 * len(disjunct)
        return all(
            self._add_bound(literal, problem.domain)
            if isinstance(literal, Bound)
            else self._set_flag(literal, problem.definitions)
            for literal in disjunct
        )

    def _set_flag(self, flag: Flag, definitions: Sequence[Disjunction]) -> bool:
        if flag.name not in self.flags and isinstance(flag.name, int):
            meaning = definitions[flag.name]
            if flag.value:
                self.undecided.append(meaning)
            else:
                self.undecided += [tuple((each.negated(),) for each in d) for d in meaning]
        return self.flags.setdefault(flag.name, flag.value) == flag.value

    def _add_bound(self, bound: Bound, domain: str) -> bool:
        """Move points earlier until the bound holds. If its own `y` must move, it never will."""
        x, y, limit, strict = bound
        if domain == "integer":
            limit, strict = math.ceil(limit) - 1 if strict else math.floor(limit), False
        times = self.times
        self.edges_from[y] += ((x, limit, -strict),)
        moved = deque([y])
        while moved:
            source = moved.popleft()
            value, epsilons = times[source]
            for target, length, gap in self.edges_from[source]:
                self.steps += 1
                if (latest := (value + length, epsilons + gap)) < times[target]:
                    if target == y:
                        return False
                    times[target] = latest
                    if target not in moved:
                        moved.append(target)
        return True

    def model(self, problem: Problem) -> Model:
        times = self.times
        epsilon: Number = 0
        if most := -min(epsilons for _, epsilons in times.values()):
            slacks = (
                times[source][0] + length - times[target][0]
                for source, edges in self.edges_from.items()
                for target, length, _ in edges
            )
            epsilon = Fraction(min(filter(None, slacks), default=1), most + 1)
        real = {point: value + epsilons * epsilon for point, (value, epsilons) in times.items()}
        model: Model = {name: simplest(real[name] - real[None]) for name in problem.point_names}
        return model | {name: self.flags.get(name, False) for name in problem.flag_names}
