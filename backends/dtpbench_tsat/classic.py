"""The classic loop: take a full model, find a negative cycle in it, block the cycle, repeat.

It runs in a worker process, because most of PySAT's solvers cannot be interrupted.
"""

from collections.abc import Iterable
from contextlib import suppress

from pysat.solvers import Solver

from dtpbench.plugin import Outcome, OutOfTime, Run, standby_worker
from dtpbench_tsat.encoding import Clause, Encoding
from dtpbench_tsat.inconsistent_sets import all_clauses
from dtpbench_tsat.network import Network

# Time for the worker to stop by itself and report its counters, before it is killed.
_GRACE_SECONDS = 0.3


def search(encoding: Encoding, is_size: int, solver_name: str, run: Run) -> Outcome:
    clauses = list(all_clauses(encoding, is_size, run))
    run.translated()
    worker = standby_worker(__name__)
    arguments = (encoding, clauses, solver_name, run.remaining)
    outcome, counters = worker.call(_work, *arguments, timeout=run.remaining + _GRACE_SECONDS)
    run.stats.update(counters)
    if outcome is None:
        raise OutOfTime
    return outcome


def _work(
    encoding: Encoding, clauses: list[Clause], solver_name: str, seconds: float
) -> tuple[Outcome | None, dict[str, int]]:
    run = Run(seconds)
    run.stats.update(oracle_checks=0, nodes=0)
    with suppress(OutOfTime):
        return _loop(encoding, clauses, solver_name, run), run.stats
    return None, run.stats


def _loop(encoding: Encoding, clauses: list[Clause], solver_name: str, run: Run) -> Outcome:
    network = Network(encoding.points, encoding.path_bound)
    solver = Solver(name=solver_name, bootstrap_with=clauses)
    while solver.solve():
        run.stats["nodes"] += 1
        model = solver.get_model() or []
        if (blocking := _blocking_clause(network, encoding, model, run)) is None:
            return Outcome("sat", network.times(), encoding.flag_values(model))
        if solver_name.startswith("kissat"):
            # Kissat solves once only.
            clauses.append(blocking)
            solver = Solver(name=solver_name, bootstrap_with=clauses)
        else:
            solver.add_clause(blocking)
    return Outcome("unsat")


def _blocking_clause(
    network: Network, encoding: Encoding, model: Iterable[int], run: Run
) -> Clause | None:
    """Load the model's true bounds into the network, up to the first negative cycle."""
    network.truncate(0)
    true = set(model)
    for bound, literal in encoding.bounds.items():
        if literal in true:
            run.check()
            run.stats["oracle_checks"] += 1
            if not network.add(*bound, literal):
                return network.negative_cycle(*bound, literal)
    return None
