"""Shrinks an unsatisfiable set of constraints until every one of them is needed."""

from collections.abc import Iterable, Iterator

from dtpbench.checking.verifier import faults
from dtpbench.errors import WrongAnswer
from dtpbench.model.problem import Problem
from dtpbench.planning.search import Search, guarded, switch
from dtpbench.solving.backend import Run
from dtpbench.solving.normal_form import Lowering


def smaller_conflicts(
    problem: Problem, conflict: list[int], search: Search, run: Run
) -> Iterator[list[int]]:
    """Yield ever smaller conflicts, as positions. Once this ends, the last one is minimal.

    Each constraint gets a guard flag. A trial leaves some undecided constraints out: if the rest
    still fail, only the failure's core stays undecided; if leaving out one gives a schedule, which
    is verified, that one is needed. Trials leave out more after each failure, which matters for a
    backend whose cores say nothing.
    """
    lowering = Lowering(problem)
    stated = [problem.constraints[position].disjuncts for position in conflict]
    lowered = lowering.extend(stated, run.check).constraints
    guards = {position: lowering.new_flag() for position in conflict}
    lowered[: len(conflict)] = map(guarded, guards.values(), lowered[: len(conflict)])
    search.clear()
    search.add(lowering.form(lowered))

    def settle(positions: Iterable[int], on: bool) -> None:
        search.add(lowering.form([[[switch(guards[position], on)]] for position in positions]))

    needed: list[int] = []
    # Trials leave out the end of the list, so plain constraints, the easiest to read, stay.
    undecided = sorted(conflict, key=lambda at: len(problem.constraints[at].disjuncts))
    leave_out = 1
    while undecided:
        kept, left_out = undecided[:-leave_out], undecided[-leave_out:]
        assumptions = [switch(guards[position], True) for position in kept]
        assumptions += [switch(guards[position], False) for position in left_out]
        outcome = search.solve(run, assumptions)
        if outcome.status == "unsat":
            core = [kept[at] for at in sorted(set(outcome.core)) if at < len(kept)]
            if not needed + core:
                raise WrongAnswer(f"{search.label} found a conflict among no constraints")
            yield needed + core
            settle(set(undecided).difference(core), False)
            undecided = core
            leave_out *= 2
        elif len(left_out) > 1:
            leave_out = len(left_out) // 2
        else:
            model = lowering.model(outcome.times, outcome.flags)
            if wrong := faults(problem, model, needed + kept):
                raise WrongAnswer(f"{search.label} gave an invalid model: {wrong[0]}")
            settle(left_out, True)
            needed += left_out
            undecided = kept
