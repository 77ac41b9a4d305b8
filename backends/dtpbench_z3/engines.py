"""Chooses among Z3's engines for difference logic, from the shape of a problem.

Left to itself, Z3 takes the simplex method for most problems that are real or sparse, which is
often several times slower than its engines made for differences.
"""

from collections.abc import Callable
from itertools import chain

from dtpbench import Problem
from dtpbench.plugin import Bound, over_integers

Settings = dict[str, int | bool]

# As Z3 sets them for QF_IDL, with full phase caching and geometric restarts.
_SEARCH: Settings = {
    "auto_config": False,
    "relevancy": 0,
    "arith.propagate_eqs": False,
    "phase_selection": 2,
    "restart_strategy": 0,
}
# The two named engines compute with exact rationals. Floyd-Warshall on machine integers is about
# twice as fast, but only Z3's automatic set-up can select it.
ENGINES: dict[str, Settings] = {
    "bellman-ford": _SEARCH | {"arith.solver": 1},
    "floyd-warshall": _SEARCH | {"arith.solver": 3},
    "default": {},
}
# The automatic set-up uses machine integers only within these three limits.
_MAX_POINTS = 999
_MIN_BOUNDS_PER_POINT = 9
_MAX_SUM_OF_LIMITS = 2**27


def best_form(problem: Problem, check: Callable[[], None]) -> tuple[Problem, str]:
    """What to give Z3, and the engine. Integers pay only by opening the way to machine integers."""
    if problem.domain == "real" and len(problem.point_names) <= _MAX_POINTS:
        whole, scale = over_integers(problem, check)
        if scale == 1 and best_engine(whole, check) == "default":
            return whole, "default"
    return problem, best_engine(problem, check)


def best_engine(problem: Problem, check: Callable[[], None]) -> str:
    points = len(problem.point_names)
    if points > _MAX_POINTS:
        return "bellman-ford"
    bounds: set[Bound] = set()
    for disjunction in chain((c.disjuncts for c in problem.constraints), problem.definitions):
        check()
        bounds.update(each for each in chain(*disjunction) if isinstance(each, Bound))
    # A matrix of distances pays only where many pairs of points are compared.
    if len({frozenset(bound[:2]) for bound in bounds}) < 3 * points:
        return "bellman-ford"
    if (
        problem.domain == "integer"
        and len(bounds) > _MIN_BOUNDS_PER_POINT * points
        and sum(abs(int(bound.limit)) + 1 for bound in bounds) < _MAX_SUM_OF_LIMITS
    ):
        return "default"
    # Chains of fixed bounds, as in a job shop, or nested formulas, as in an unrolled automaton,
    # make each update of the matrix a wide one.
    fixed = sum(len(constraint.disjuncts) == 1 for constraint in problem.constraints)
    return "bellman-ford" if 2 * fixed >= points or problem.definitions else "floyd-warshall"
