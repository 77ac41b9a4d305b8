"""The classic loop: take a full model, find a negative cycle in it, block the cycle, repeat.

It runs in a worker process, because most of PySAT's solvers cannot be interrupted.
"""

from collections.abc import Iterable

from dtpbench.plugin import Outcome, Run, Standby
from dtpbench_tsat.encoding import Clause, Encoding
from dtpbench_tsat.inconsistent_sets import all_clauses
from dtpbench_tsat.network import Network
from dtpbench_tsat.sat_solvers import is_incremental, new_solver

WORKER = Standby(__name__)


def search(encoding: Encoding, is_size: int, solver_name: str, run: Run) -> Outcome:
    # The first clause is on a spare variable: MapleSAT crashes if it has none.
    clauses = [[encoding.variables + 1], *all_clauses(encoding, is_size, run)]
    return WORKER.call(_loop, run, encoding, clauses, solver_name)


def _loop(run: Run, encoding: Encoding, clauses: list[Clause], solver_name: str) -> Outcome:
    run.stats.update(oracle_checks=0, nodes=0)
    network = Network(encoding.points, encoding.path_bound)
    solver = new_solver(solver_name, clauses)
    run.translated()
    while solver.solve():
        run.stats["nodes"] += 1
        model = solver.get_model()
        if (blocking := _blocking_clause(network, encoding, model, run)) is None:
            return Outcome("sat", network.times(), encoding.flag_values(model))
        if is_incremental(solver_name):
            solver.add_clause(blocking)
        else:
            clauses.append(blocking)
            solver = new_solver(solver_name, clauses)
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
