"""Drives the core's search for the least sum of costs and penalties."""

from collections.abc import Iterator

from dtpbench.plugin import Cost, Declined, NormalForm, Progress, Run
from dtpbench_native.cdcl.anytime import hints_of
from dtpbench_native.cdcl.options import LONGEST_WORD_PATH
from dtpbench_native.cdcl.pools.search import PooledSearch


class CostSearch(PooledSearch):
    """Takes any problem, on one thread, unless a sum might not fit a machine word."""

    def reduce(self, form: NormalForm, cost: Cost, run: Run) -> Iterator[Progress]:
        from dtpbench_native._cdcl_core import CostOptimizer

        method, path, _, seed, *_ = self._options
        weights = (weight for _, weight in cost.penalties)
        largest = max([form.path_bound, *map(abs, cost.points.values()), *weights])
        if largest > LONGEST_WORD_PATH // 4:
            raise Declined
        terms = dict(cost.points), cost.penalties
        try:
            core = CostOptimizer(form, *terms, *hints_of(cost, form), method, path, seed)
            yield from self._follow(core, cost.steps, run)
        except OverflowError:
            raise Declined from None
