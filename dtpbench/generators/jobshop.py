"""Random job shops: every job visits every machine once, in a random order."""

from dtpbench.generators.draws import Draws, require_at_least
from dtpbench.model.jobshop import jobshop_problem
from dtpbench.model.numbers import Constant
from dtpbench.model.problem import Problem


def random_jobshop(
    jobs: int, machines: int, *, horizon: Constant | None = None, longest: int = 99, seed: int = 0
) -> Problem:
    """Durations are uniform from 1 to `longest`; `horizon` caps the point `makespan`."""
    require_at_least(1, jobs=jobs, machines=machines, longest=longest)
    draws = Draws(seed)
    routes = [
        [(machine, draws.between(1, longest)) for machine in draws.shuffled(range(machines))]
        for _ in range(jobs)
    ]
    problem = jobshop_problem(routes, horizon)
    cap = "" if horizon is None else f"-h{horizon}"
    problem.name = f"jobshop-{jobs}x{machines}-d{longest}{cap}-s{seed}"
    return problem
