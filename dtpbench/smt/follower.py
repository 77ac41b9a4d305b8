"""The `Solver` behind a script."""

from dtpbench.formats.smtlib.constraints import Constraints
from dtpbench.formats.smtlib.context import Assertion, Context
from dtpbench.model.formula import disjunction
from dtpbench.model.problem import Problem
from dtpbench.planning.editing.solver import Solver
from dtpbench.smt.stack import Entry, guard_at
from dtpbench.solving.backend import Backend

# Popped names that a solver may carry, beyond the number of live ones, before a fresh start.
_DEAD_NAMES = 200


class Follower(Solver):
    """Has the stack's first `taken` entries, in a scope for each depth that has any."""

    def __init__(self, domain: str, backend: str | Backend | None, tracks_names: bool) -> None:
        super().__init__(Problem(domain), backend=backend)
        self.taken = 0
        self._tracks_names = tracks_names
        self._depths = [0]
        self._constraints = Constraints(self._statement)

    def suits(self, context: Context) -> bool:
        """A solver never loses a name, but a popped one may come back with another sort."""
        points, flags = self._statement.points.keys(), self._statement.flags.keys()
        live_flags = len(context.flags) + self._tracks_names * self.taken
        return (
            context.domain == self._problem.domain
            and len(points) <= 2 * len(context.points) + _DEAD_NAMES
            and len(flags) <= 2 * (len(context.points) + live_flags) + _DEAD_NAMES
            and points.isdisjoint(context.flags.keys())
            and flags.isdisjoint(context.points.keys())
        )

    def declare(self, context: Context) -> None:
        self._statement.points.update(dict.fromkeys(context.points))
        self._statement.flags.update(dict.fromkeys(context.flags))

    def take(self, entry: Entry) -> None:
        if entry.depth > self._depths[-1]:
            self.push()
            self._depths.append(entry.depth)
        assertion = entry.assertion
        if self._tracks_names and isinstance(assertion, Assertion) and assertion.name is not None:
            guard = guard_at(self.taken)
            self.flag(str(guard.name))
            guarded = disjunction([guard.negated(), assertion.formula])
            assertion = assertion._replace(formula=guarded)
        self._constraints.add(assertion)
        self.taken += 1

    def return_to(self, depth: int, entries: int) -> None:
        while self._depths[-1] > depth:
            self._depths.pop()
        self.pop(self.depth + 1 - len(self._depths))
        self._constraints.forget_withdrawn()
        self.taken = min(self.taken, entries)
