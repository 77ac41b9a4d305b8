"""Assembles a strategy from its Python parts."""

from dtpbench.plugin import NormalForm, Outcome, Run
from dtpbench_native.meta import orderings
from dtpbench_native.meta.arc_consistency import ArcConsistency
from dtpbench_native.meta.distances import Distances
from dtpbench_native.meta.domains import Domains
from dtpbench_native.meta.forward_checking import ForwardChecking, IncrementalForwardChecking
from dtpbench_native.meta.incremental_arc_consistency import IncrementalArcConsistency
from dtpbench_native.meta.search import Search
from dtpbench_native.meta.strategy import Strategy
from dtpbench_native.meta.view import SearchView

FILTERS: dict[str, type[ForwardChecking]] = {
    "forward": ForwardChecking,
    "incremental": IncrementalForwardChecking,
    "arc": ArcConsistency,
    "incremental_arc": IncrementalArcConsistency,
}
ORDERINGS: dict[str, orderings.SelectVariable] = {
    "mrv": orderings.minimum_remaining_values,
    "negative": orderings.most_negative_coefficients,
}


def solve(form: NormalForm, strategy: Strategy, run: Run) -> Outcome:
    distances, domains = Distances(form, run), Domains(form, run)
    if isinstance(strategy.ordering, str):
        select = ORDERINGS[strategy.ordering]
    else:
        select = orderings.researchers_own(strategy.ordering, SearchView(form, distances, domains))
    chosen_filter = FILTERS[strategy.filter](distances, domains, run)
    if Search(strategy, distances, domains, chosen_filter, select, run).csp_dtp_solver():
        return Outcome("sat", distances.times(), distances.flags())
    return Outcome("unsat")
