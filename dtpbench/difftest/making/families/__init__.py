"""The families of generated cases. Each is tuned to be satisfiable about half the time."""

from dtpbench.difftest.making.families import (
    arithmetic,
    counts,
    large,
    large_tasks,
    plain_pools,
    planted,
    structure,
    tasks,
)

SMALL = (
    arithmetic.cycles,
    arithmetic.gaps,
    arithmetic.word_edges,
    arithmetic.denominators,
    arithmetic.chains,
    structure.uniform,
    structure.equalities,
    structure.repeats,
    structure.islands,
    structure.flags,
    structure.nested,
    structure.intervals,
    structure.machines,
    structure.two_values,
    planted.planted_solution,
    planted.planted_conflict,
)
LARGE = (large.large_uniform, large.large_jobshop, large.large_3sat, large.large_planted)
SMALL_TASKS = (
    tasks.touching,
    tasks.elastic,
    tasks.optional,
    tasks.modes,
    tasks.capacities,
    tasks.closures,
    tasks.changeovers,
    tasks.pools,
    tasks.slots,
    tasks.lags,
    tasks.shops,
    tasks.medley,
    counts.counts,
    counts.nested_counts,
)
LARGE_TASKS = (
    large_tasks.large_project,
    large_tasks.large_flexible,
    large_tasks.large_shop,
    large_tasks.large_machine,
    large_tasks.large_packing,
    plain_pools.large_pool,
)
