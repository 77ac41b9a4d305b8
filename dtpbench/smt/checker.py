"""Answers checks with one `Solver`, which follows the stack and so keeps what it has learnt."""

from collections.abc import Sequence

from dtpbench.formats.smtlib.constraints import Constraints
from dtpbench.formats.smtlib.context import Assertion, Context
from dtpbench.model.expressions import Condition
from dtpbench.model.formula import Formula, disjunction
from dtpbench.model.literals import Flag
from dtpbench.model.problem import Problem
from dtpbench.planning.editing.solver import Solver
from dtpbench.smt.stack import Entry, Stack
from dtpbench.solving.backend import Backend, Run
from dtpbench.solving.result import Result
from dtpbench.solving.single import solve
from dtpbench.support.collector import collector_paused

# Popped names that a solver may carry, beyond the number of live ones, before a fresh start.
_DEAD_NAMES = 200


class Checker:
    """Assertions reach the solver only when a check needs them.

    Once it `tracks_names`, a named assertion holds only under its guard, which a core can blame.
    """

    def __init__(self, stack: Stack, backend: str | Backend | None) -> None:
        self._stack = stack
        self.backend = backend
        self._solver: _Follower | None = None
        self.tracks_names = False

    def start_over(self) -> None:
        self._solver = None

    def track_names(self) -> None:
        if not self.tracks_names:
            self.tracks_names = True
            self.start_over()

    def popped(self) -> None:
        if self._solver:
            self._solver.return_to(self._stack.depth, len(self._stack.entries))

    def guards(self) -> dict[Formula, str]:
        """What a check must assume for the named assertions to hold, each with its name."""
        entries = self._stack.entries if self.tracks_names else ()
        named = ((at, entry.name) for at, entry in enumerate(entries))
        return {_guard(at): name for at, name in named if name is not None}

    def check(self, assumed: Sequence[Formula], run: Run, is_last: bool = False) -> Result:
        """A script's only check has nothing to carry over, so it gets all the means of `solve`."""
        if is_last and not (assumed or self._solver):
            return solve(self._stack.problem(), self.backend, run.remaining)
        return self._caught_up(run).solve(map(Condition, assumed), timeout=run.remaining)

    def _caught_up(self, run: Run) -> Solver:
        context = self._stack.context
        # A Ctrl-C from here on leaves the solver with an unknown part of an assertion.
        solver, self._solver = self._solver, None
        if not (solver and solver.suits(context)):
            solver = _Follower(context.domain, self.backend, self.tracks_names)
        with collector_paused():
            solver.declare(context)
            for entry in self._stack.entries[solver.taken :]:
                if not run.remaining:
                    break
                solver.take(entry)
        self._solver = solver
        run.check()
        return solver


class _Follower(Solver):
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
            guard = _guard(self.taken)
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


def _guard(position: int) -> Flag:
    """No symbol has a bar in its name."""
    return Flag(f"|{position}")
