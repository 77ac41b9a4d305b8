"""Diamonds: a chain with exponentially many paths, each of which closes the same cycle."""

from itertools import pairwise

from dtpbench.generators.draws import Draws, require_at_least
from dtpbench.model.expressions import all_of
from dtpbench.model.problem import Problem


def diamonds(count: int, *, side: int = 1, satisfiable: bool = False, seed: int = 0) -> Problem:
    """`count` diamonds in a row, each crossed by an upper or a lower path of `side` points.

    A deadline on the whole row is just met by the shortest paths if `satisfiable`, and is
    otherwise one less.
    """
    require_at_least(1, count=count, side=side)
    draws = Draws(seed)
    expected = "sat" if satisfiable else "unsat"
    name = f"diamonds-{count}x{side}-{expected}-s{seed}"
    problem = Problem("integer", name=name, expected=expected)
    joints = problem.points(*(f"d{index}" for index in range(count + 1)))
    shortest = 0
    for index, (start, end) in enumerate(pairwise(joints)):
        lengths = [draws.between(1, 9) for _ in range(side + 1)]
        shortest += sum(lengths)
        paths = []
        for path in ("upper", "lower"):
            inner = problem.points(*(f"d{index}_{path}{step}" for step in range(side)))
            hops = zip(pairwise([start, *inner, end]), draws.shuffled(lengths), strict=True)
            paths.append(all_of(b - a >= length for (a, b), length in hops))
        problem.add(paths[0] | paths[1], name=f"diamond{index}")
    problem.add(joints[-1] - joints[0] <= shortest - (not satisfiable), name="deadline")
    return problem
