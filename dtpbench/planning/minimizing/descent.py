"""Minimises `x - y` in a lowered problem, closing in on the least value from both sides."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from dtpbench.errors import OutOfTime, WrongAnswer
from dtpbench.planning.paths import leeway
from dtpbench.planning.search import Search
from dtpbench.solving.backend import Outcome, Run
from dtpbench.solving.normal_form import FLAG, LoweredLiteral, NormalForm

# Turns alternate between improving the schedule and raising the bound, and double in length.
_FIRST_TURN_SECONDS = 0.1
_BOUND_SHARE = 0.15
# The share of a turn for a question that asks for more than the smallest step.
_GAMBLE_SHARE = 0.25
_RETREAT = 4
_CLIMB = 8


class Solution(NamedTuple):
    """`value` is `None` if these flags and disjuncts let the objective fall without limit."""

    times: Sequence[int]
    flags: Sequence[bool]
    value: int | None


class Descent:
    """`best` is the best solution so far, and no solution's value is below `bound`."""

    def __init__(self, search: Search, form: NormalForm, x: int, y: int, run: Run) -> None:
        self._search, self._form, self._run = search, form, run
        self._x, self._y = x, y
        self._stride = 1
        self.best: Solution | None = None
        self.bound: int | None = None

    def improvements(self) -> Iterator[Solution]:
        """Yield better and better solutions until the last is proved best; none if unsat."""
        self._search.add(self._form)
        outcome = self._search.solve(self._run)
        if outcome.status == "unsat":
            return
        first = self._accept(outcome)
        self.bound = self._bound_without_choices(first.times)
        yield first
        yield from self._improve(_FIRST_TURN_SECONDS)
        # On a large problem, even an easy question takes about as long as the first one did.
        seconds = 4 * self._run._elapsed
        while self._gap():
            self._run.check()
            yield from self._raise_bound(min(seconds, self._run.remaining) * _BOUND_SHARE)
            yield from self._improve(seconds)
            seconds *= 2

    def _gap(self) -> range:
        """The values that might still be reached."""
        if self.best is None or self.best.value is None:
            return range(0)
        # Only an unbounded objective can go below every simple path.
        least = min(-self._form.path_bound, self.best.value - 1)
        return range(least if self.bound is None else self.bound, self.best.value)

    def _improve(self, seconds: float) -> Iterator[Solution]:
        """Ask for ever larger improvements, but never for more than half of the gap."""
        turn = Run(seconds)
        while turn.remaining and (gap := self._gap()):
            self._stride = min(self._stride, (gap.stop - gap.start + 1) // 2)
            allowed = seconds * _GAMBLE_SHARE if self._stride > 1 else turn.remaining
            try:
                if found := self._ask(gap.stop - self._stride, allowed):
                    yield found
                    if found.value is not None:
                        self._stride = 2 * (gap.stop - found.value)
            except OutOfTime:
                self._run.check()
                self._stride = max(1, self._stride // _RETREAT)

    def _raise_bound(self, seconds: float) -> Iterator[Solution]:
        """Climb towards the highest value that is quick to refute, then bisect for it."""
        turn = Run(seconds)
        too_hard = self._gap().stop
        climb = 1
        while turn.remaining and (gap := self._gap()) and gap.start < too_hard:
            middle = (gap.start + min(gap.stop, too_hard) - 1) // 2
            target = min(gap.start + climb - 1, middle)
            climb *= _CLIMB
            allowed = seconds * _GAMBLE_SHARE if target > gap.start else turn.remaining
            try:
                if found := self._ask(target, allowed):
                    yield found
            except OutOfTime:
                self._run.check()
                too_hard = target

    def _ask(self, target: int, seconds: float) -> Solution | None:
        """Find a solution whose value is at most `target`, or raise the bound above it."""
        already_required = target == self._gap().stop - 1
        assumptions = [] if already_required else [(self._x, self._y, target)]
        outcome = self._search.solve(self._run, assumptions, seconds)
        if outcome.status == "unsat":
            self.bound = target + 1 if outcome.core else self._gap().stop
            return None
        if outcome.times[self._x] - outcome.times[self._y] > target:
            raise WrongAnswer(f"{self._search.label} gave a model that breaks an assumption")
        return self._accept(outcome)

    def _accept(self, outcome: Outcome) -> Solution:
        """Move a solution as early as its disjuncts allow, and require better from now on."""
        x, y, times = self._x, self._y, outcome.times
        room = leeway(self._chosen_bounds(outcome), times, [y], earlier=True)
        if x not in room:
            self.best = Solution(times, outcome.flags, None)
            return self.best
        most = max(room.values())
        times = [time - room.get(point, most) for point, time in enumerate(times)]
        value = times[x] - times[y]
        self.best = Solution(times, outcome.flags, value)
        largest = max(self._form.largest, abs(value - 1))
        self._search.add(replace(self._form, constraints=[[[(x, y, value - 1)]]], largest=largest))
        return self.best

    def _chosen_bounds(self, outcome: Outcome) -> list[LoweredLiteral]:
        times, flags = outcome.times, outcome.flags
        chosen = []
        for constraint in self._form.constraints:
            for disjunct in constraint:
                for x, y, r in disjunct:
                    if flags[y] != r if x == FLAG else times[x] - times[y] > r:
                        break
                else:
                    chosen += disjunct
                    break
            else:
                raise WrongAnswer(f"{self._search.label} gave an invalid model")
        return [literal for literal in chosen if literal[0] != FLAG]

    def _bound_without_choices(self, times: Sequence[int]) -> int | None:
        """The least value allowed by the constraints that have only one disjunct."""
        x, y = self._x, self._y
        plain = (each[0] for each in self._form.constraints if len(each) == 1)
        bounds = [literal for disjunct in plain for literal in disjunct if literal[0] != FLAG]
        room = leeway(bounds, times, [y], earlier=True)
        return times[x] - times[y] - room[x] if x in room else None
