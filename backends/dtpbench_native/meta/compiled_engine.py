"""Runs a strategy in the compiled core. Importing this fails where the core was not built."""

from dtpbench.plugin import NormalForm, Outcome, OutOfTime, Run
from dtpbench_native._meta_core import search
from dtpbench_native.meta.sizes import HEADROOM, UNDO_CELLS
from dtpbench_native.meta.strategy import Strategy


def fits(form: NormalForm) -> bool:
    return HEADROOM * form.path_bound < 2**63


def solve(form: NormalForm, strategy: Strategy, run: Run) -> Outcome:
    wide = HEADROOM * form.path_bound >= 2**31
    solvable, times, flags, counts = search(form, strategy, wide, UNDO_CELLS, run.remaining)
    run.stats.update({name: counts[name] for name in run.stats})
    if solvable is None:
        raise OutOfTime
    return Outcome("sat", times, flags) if solvable else Outcome("unsat")
