"""The last verified model of a changing problem, and the check of each answer against it.

Like the verifier that it calls, this looks only at the problem as stated. A constraint that held
still holds if its flags are unchanged and its points all moved by one amount, so it is skipped.
"""

from collections import Counter
from collections.abc import Collection, Sequence
from typing import Any

from dtpbench.checking.sweep import task_faults
from dtpbench.checking.verifier import bad_values, faults
from dtpbench.model.literals import Bound, Disjunct, Disjunction
from dtpbench.model.problem import Problem, stated
from dtpbench.model.statement import Sizes
from dtpbench.model.values import Model
from dtpbench.planning.editing.ledger import Ledger
from dtpbench.planning.editing.mending import DeadEnd, Mending
from dtpbench.planning.editing.network import Name, Network
from dtpbench.solving.backend import Run


class Witness:
    """The ledger satisfies the first `_holds` constraints and `_tasks_held` tasks.

    Mending needs the network, which costs as much to build as a search or two. So it waits until
    the backend has given `patience` models.
    """

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._statement = stated(problem)
        self.patience: float = 2
        self._forget()

    def _forget(self) -> None:
        self._network = Network(self._statement)
        self._ledger: Ledger | None = None
        self._holds = self._tasks_held = 0
        # Ctrl-C may leave this set, with the network or the ledger half changed.
        self._is_busy = False

    def retract(self, sizes: Sizes) -> None:
        """Call it before the problem shrinks to these sizes."""
        if self._is_busy:
            self._forget()
        self._is_busy = True
        self._tasks_held = min(self._tasks_held, sizes.tasks)
        self._holds = min(self._holds, sizes.constraints)
        if self._ledger and self._ledger.helpers > sizes.definitions:
            self._ledger.helpers = sizes.definitions
        self._network.retract(sizes)
        self._is_busy = False

    def settle(
        self, run: Run, assumptions: Sequence[Disjunction]
    ) -> Ledger | tuple[int, ...] | None:
        """Without a search: a schedule, or the assumptions that failed, or else `None`."""
        if self._is_busy:
            self._forget()
        statement, ledger = self._statement, self._ledger
        if ledger is None:
            return None
        ledger.settle_helpers()
        if self._tasks_held < len(statement.tasks):
            if task_faults(statement, ledger.model()):
                return None
            self._tasks_held = len(statement.tasks)
        wanted = [each.disjuncts for each in statement.constraints[self._holds :]]
        wanted += assumptions
        if None not in map(ledger.satisfied_disjunct, wanted):
            self._holds = len(statement.constraints)
            return ledger
        if self.patience > 0:
            return None
        run.check()
        self._is_busy = True
        answer = self._mend(ledger, wanted, assumptions)
        self._is_busy = False
        return answer

    def replace(
        self, shown: Problem, model: Model, scale: int, assumptions: Sequence[Disjunction]
    ) -> Ledger | str:
        """Keep a backend's model if it is right; otherwise say what is wrong with it.

        Any name that the backend was not `shown` is at 0, or false.
        """
        statement = self._statement
        if found := bad_values(shown, model):
            return found[0]
        ledger = Ledger.of(statement, model, scale)
        ledger.settle_helpers()
        count = len(statement.constraints)
        if self._ledger and self._ledger.unit == ledger.unit:
            self._catch_up()
            first, holds = self._holds, self._hold_at(self._changed(self._ledger, ledger), ledger)
        else:
            first, holds = 0, True
        rest = [each.disjuncts for each in statement.constraints[first:]]
        if not holds or None in map(ledger.satisfied_disjunct, rest):
            return faults(self._problem, ledger.model(), range(count))[0]
        if statement.tasks and (found := task_faults(statement, model)):
            return found[0]
        for position, assumption in enumerate(assumptions):
            if ledger.satisfied_disjunct(assumption) is None:
                return f"assumption {position} does not hold"
        self._ledger, self._holds, self._tasks_held = ledger, count, len(statement.tasks)
        self.patience -= 1
        return ledger

    def solution(self) -> tuple[Network, Ledger]:
        """Every constraint, and a schedule. Call it only after a `sat`."""
        assert self._ledger is not None
        self._catch_up()
        return self._network, self._ledger

    def _catch_up(self) -> None:
        self._is_busy = True
        self._network.catch_up(self._holds)
        self._is_busy = False

    def _mend(
        self, ledger: Ledger, wanted: list[Disjunction], assumptions: Sequence[Disjunction]
    ) -> Ledger | tuple[int, ...] | None:
        network, count = self._network, len(self._statement.constraints)
        network.catch_up(count)
        if ledger.room < 0:
            self._ledger = ledger = ledger.carried_over(network.mentions)
            ledger.settle_helpers()
        for assumption in assumptions:
            network.enter(assumption)
        page: dict[Name, Any] = {}
        ledger.pages.append(page)
        dead_end = Mending(network, ledger, page).satisfy(wanted)
        answer: Ledger | tuple[int, ...] | None = None
        if dead_end is None and self._is_mended(ledger, page, wanted):
            ledger.room -= len(page) + 1
            answer, self._holds = ledger, count
        else:
            ledger.values.update(page)
            ledger.room -= len(page)
            ledger.pages.pop()
            if dead_end and dead_end.disjunction in wanted and self._is_refuted(dead_end):
                answer = _blamed(dead_end, assumptions)
        if assumptions:
            network.keep(count)
        return answer

    def _is_mended(self, ledger: Ledger, page: Collection[Name], wanted: list[Disjunction]) -> bool:
        return (
            self._network.pinned.keys().isdisjoint(page)
            and not any(isinstance(name, int) for name in page)
            and self._hold_at(page, ledger)
            and None not in map(ledger.satisfied_disjunct, wanted)
        )

    def _hold_at(self, names: Collection[Name], ledger: Ledger) -> bool:
        """Whether all in the network that mentions one of these names holds."""
        facts, choices, entered = self._network.facts, self._network.choices, self._network.entered
        literals: Any = [each for name in names for each in facts.get(name, ())]
        if ledger.satisfied_disjunct((literals,)) is None:
            return False
        positions = {at for name in names for at in choices.get(name, ())} if choices else ()
        return None not in map(ledger.satisfied_disjunct, map(entered.__getitem__, positions))

    def _changed(self, last: Ledger, new: Ledger) -> list[Name]:
        """The flags that differ, and the points that did not move as most did."""
        network, flags, before, after = (
            self._network,
            self._statement.flags,
            last.values,
            new.values,
        )
        moves = {name: after[name] - before[name] for name in (*network.facts, *network.choices)}
        usual = max(counts := Counter(moves.values()), key=counts.__getitem__, default=0)
        return [
            name
            for name, move in moves.items()
            if move != (0 if usual and (name in flags or isinstance(name, int)) else usual)
        ]

    def _is_refuted(self, dead_end: DeadEnd) -> bool:
        disjunction, cycles = dead_end
        return len(cycles) == len(disjunction) and all(map(self._rules_out, cycles, disjunction))

    def _rules_out(self, cycle: list[Bound], disjunct: Disjunct) -> bool:
        """Each bound is a fact or in the disjunct, their points cancel, and what is left fails."""
        facts = self._network.facts
        for bound in cycle:
            known = min(facts.get(bound.x, ()), facts.get(bound.y, ()), key=len)
            if bound not in known and bound not in disjunct:
                return False
        if self._problem.domain == "integer":
            cycle = [bound.over_integers() for bound in cycle]
        if not cycle:
            return False
        xs, ys, limits, stricts = zip(*cycle, strict=True)
        total = sum(limits)
        return Counter(xs) == Counter(ys) and (total < 0 or (total == 0 and any(stricts)))


def _blamed(dead_end: DeadEnd, assumptions: Sequence[Disjunction]) -> tuple[int, ...]:
    used = {bound for cycle in dead_end.cycles for bound in cycle} if assumptions else set()
    return tuple(
        position
        for position, each in enumerate(assumptions)
        if each == dead_end.disjunction or (len(each) == 1 and not used.isdisjoint(each[0]))
    )
