"""The random model of Stergiou and Koubarakis, which the paper uses."""

from dtpbench.errors import InputError
from dtpbench.generators.draws import Draws, require_at_least
from dtpbench.model.literals import Bound, Constraint
from dtpbench.model.problem import Problem, stated, with_constraints
from dtpbench.model.records import Wish


def random_dtp(n: int, m: int, *, k: int = 2, L: int = 100, seed: int = 0) -> Problem:
    """`m` constraints over `n` points, each of `k` different bounds with a limit in `[-L, L]`."""
    require_at_least(2, n=n)
    require_at_least(1, k=k)
    require_at_least(0, m=m, L=L)
    if k > n * (n - 1) * (2 * L + 1):
        raise InputError(f"there are fewer than k = {k} different bounds for n = {n} and L = {L}")
    draws = Draws(seed)
    problem = Problem("integer", name=f"random-k{k}-n{n}-m{m}-L{L}-s{seed}")
    names = [problem.point(f"x{index}").name for index in range(n)]
    for _ in range(m):
        bounds: dict[Bound, None] = {}
        while len(bounds) < k:
            x, y = draws.between(0, n - 1), draws.between(0, n - 2)
            bounds[Bound(names[x], names[y + (y >= x)], draws.between(-L, L))] = None
        stated(problem).append(Constraint(tuple((bound,) for bound in bounds)))
    return problem


def random_wishes(
    n: int, m: int, *, k: int = 2, L: int = 100, heaviest: int = 10, seed: int = 0
) -> Problem:
    """The constraints of `random_dtp` as wishes, each with a weight from 1 to `heaviest`."""
    require_at_least(1, heaviest=heaviest)
    strict = random_dtp(n, m, k=k, L=L, seed=seed)
    problem = with_constraints(strict, ())
    problem.name = f"wishes-k{k}-n{n}-m{m}-L{L}-w{heaviest}-s{seed}"
    # A stream of their own, so that the weights do not follow the bounds.
    draws = Draws(~seed)
    for constraint in stated(strict).constraints:
        stated(problem).wishes.append(Wish(constraint.disjuncts, None, draws.between(1, heaviest)))
    return problem
