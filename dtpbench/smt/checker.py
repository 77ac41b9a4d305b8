"""Answers checks with one `Solver`, which follows the stack and so keeps what it has learnt."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from dtpbench.model.expressions import Condition
from dtpbench.model.formula import Formula
from dtpbench.smt.stack import Stack, guard_at
from dtpbench.solving.backend import Backend, Run
from dtpbench.solving.result import Result
from dtpbench.solving.single import solve
from dtpbench.support.collector import collector_paused

if TYPE_CHECKING:
    from dtpbench.smt.follower import Follower


class Checker:
    """Assertions reach the solver only when a check needs them.

    Once it `tracks_names`, a named assertion holds only under its guard, which a core can blame.
    """

    def __init__(self, stack: Stack, backend: str | Backend | None) -> None:
        self._stack = stack
        self.backend = backend
        self._solver: Follower | None = None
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
        return {guard_at(at): name for at, name in named if name is not None}

    def check(self, assumed: Sequence[Formula], run: Run, is_last: bool = False) -> Result:
        """A script's only check has nothing to carry over, so it gets all the means of `solve`."""
        if is_last and not (assumed or self._solver):
            return solve(self._stack.problem(), self.backend, run.remaining)
        return self._caught_up(run).solve(map(Condition, assumed), timeout=run.remaining)

    def _caught_up(self, run: Run) -> "Follower":
        # Imported on use, as a script with one check starts more quickly without.
        from dtpbench.smt.follower import Follower

        context = self._stack.context
        # A Ctrl-C from here on leaves the solver with an unknown part of an assertion.
        solver, self._solver = self._solver, None
        if not (solver and solver.suits(context)):
            solver = Follower(context.domain, self.backend, self.tracks_names)
        with collector_paused():
            solver.declare(context)
            for entry in self._stack.entries[solver.taken :]:
                if not run.remaining:
                    break
                solver.take(entry)
        self._solver = solver
        run.check()
        return solver
