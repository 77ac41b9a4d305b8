"""A job shop as a DTP: one point for each operation's start, and one for the makespan."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations

from dtpbench.errors import InputError
from dtpbench.model.literals import Bound, Constraint
from dtpbench.model.numbers import Constant, Number, exact
from dtpbench.model.problem import Problem, stated
from dtpbench.support import limits

MAKESPAN = "makespan"
Job = Sequence[tuple[int, Number]]


def jobshop_problem(
    jobs: Sequence[Job], horizon: Constant | None = None, lines: Sequence[int] = ()
) -> Problem:
    """Each job lists `(machine, duration)` in order. Point `j2_o0` starts job 2."""
    whole = all(isinstance(duration, int) for job in jobs for _, duration in job)
    problem = Problem("integer" if whole else "real")
    machines: dict[int, list[tuple[str, Number, int | None]]] = defaultdict(list)
    for number, job in enumerate(jobs):
        line = lines[number] if lines else None
        previous: str | None = None
        wait: Number = 0
        for step, (machine, duration) in enumerate(job):
            start = f"j{number}_o{step}"
            stated(problem).declare_point(start)
            stated(problem).append(
                Constraint(((Bound(previous, start, -wait),),), f"{start}_ready", line)
            )
            machines[machine].append((start, duration, line))
            previous, wait = start, duration
        stated(problem).append(
            Constraint(((Bound(previous, MAKESPAN, -wait),),), f"j{number}_done", line)
        )
    stated(problem).declare_point(MAKESPAN)
    if sum(len(on) * (len(on) - 1) // 2 for on in machines.values()) > limits.MAX_JOBSHOP_PAIRS:
        limit = f"{limits.MAX_JOBSHOP_PAIRS:,}"
        raise InputError(f"the job shop is over the limit of {limit} pairs sharing a machine")
    for machine, operations in sorted(machines.items()):
        for (a, a_takes, line), (b, b_takes, _) in combinations(operations, 2):
            either_order = ((Bound(a, b, -a_takes),), (Bound(b, a, -b_takes),))
            stated(problem).append(Constraint(either_order, f"m{machine}_{a}_{b}", line))
    if horizon is not None:
        stated(problem).append(Constraint(((Bound(MAKESPAN, None, exact(horizon)),),), "horizon"))
    return problem
