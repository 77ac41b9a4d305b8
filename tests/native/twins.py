"""Ways to run one search in another form."""

import pytest

import dtpbench
from dtpbench import Problem

core = pytest.importorskip("dtpbench_native._cdcl_core")

VECTOR_PATHS = [p.name for p in core.VectorPath if p.value <= core.widest_vector_path().value]


def scaled(problem, factor):
    """The same problem with every constant multiplied, which keeps its answer."""
    twin = Problem("real")
    twin.points(*problem.point_names)
    times = {None: 0} | {name: twin.point(name) for name in problem.point_names}
    for constraint in problem.constraints:
        twin.add(
            dtpbench.any_of(
                dtpbench.all_of(times[x] - times[y] <= limit * factor for x, y, limit, _ in each)
                for each in constraint.disjuncts
            )
        )
    return twin
