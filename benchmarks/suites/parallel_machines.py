"""Jobs on half as many interchangeable machines, in SMT-LIB, with a machine as an integer point.

On average the work just fills the machines, so a schedule has next to no slack.
"""

from itertools import combinations, pairwise
from random import Random
from typing import NamedTuple

LONGEST = 4


class Shape(NamedTuple):
    jobs: int
    steps: int
    shortest: int


SHAPES = [Shape(jobs, steps, low) for jobs in range(2, 61, 2) for steps in (2, 4) for low in (2, 4)]


def script(shape: Shape, draws: Random) -> tuple[str, bool]:
    """The text, and whether the work exceeds what the machines can hold."""
    machines, horizon = shape.jobs // 2, shape.steps * (shape.shortest + LONGEST)
    jobs = [[f"{job}_{step}" for step in range(shape.steps)] for job in range(shape.jobs)]
    takes = {task: draws.randint(shape.shortest, LONGEST) for job in jobs for task in job}

    def before(a: str, b: str) -> str:
        return f"(>= (- s{b} s{a}) {takes[a]})"

    terms = [f"(<= 0 (- m{task} zero) {machines - 1})" for task in takes]
    for job in jobs:
        terms += [before(a, b) for a, b in pairwise(job)]
        terms.append(f"(>= (- s{job[0]} zero) 0)")
        terms.append(f"(<= (- s{job[-1]} zero) {horizon - takes[job[-1]]})")
    terms += [
        f"(or (distinct m{a} m{b}) {before(a, b)} {before(b, a)})"
        for one, other in combinations(jobs, 2)
        for a in one
        for b in other
    ]
    points = ["zero", *(kind + task for kind in "sm" for task in takes)]
    lines = ["(set-logic QF_IDL)", *(f"(declare-const {point} Int)" for point in points)]
    lines += [*(f"(assert {term})" for term in terms), "(check-sat)", ""]
    return "\n".join(lines), sum(takes.values()) > machines * horizon
