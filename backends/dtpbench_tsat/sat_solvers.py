"""PySAT's solvers by name, with their quirks."""

from collections.abc import Iterable

from pysat.solvers import Solver, SolverNames

from dtpbench import InputError
from dtpbench.plugin import require, unknown_choice
from dtpbench_tsat.encoding import Clause

_ALIASES: dict[str, tuple[str, ...]] = {
    name: known for name, known in vars(SolverNames).items() if not name.startswith("_")
}
# MiniSat-EP takes an oracle too, but crashes with ours.
_TAKE_AN_ORACLE = ("cadical195", "cadical300", "ergo")


def check_solver(name: str, *, with_oracle: bool) -> None:
    if with_oracle and _full_name(name) not in _TAKE_AN_ORACLE:
        others = ", ".join(_TAKE_AN_ORACLE)
        raise InputError(f"{name} takes no oracle; add loop=classic, or use one of {others}")
    if _full_name(name) == "cryptosat":
        require("pycryptosat", "pycryptosat")


def is_incremental(name: str) -> bool:
    return not _full_name(name).startswith("kissat")


def new_solver(name: str, clauses: Iterable[Clause] = ()) -> Solver:
    return Solver(name=_ALIASES[_full_name(name)][0], bootstrap_with=clauses)


def new_oracle_solver(name: str) -> Solver:
    solver = new_solver(name)
    if _full_name(name).startswith("cadical"):
        # The oracle undoes whole levels, so literals must not be assigned out of order.
        # Stable mode restarts rarely, and the oracle pays for each restart by redoing its work.
        solver.configure({"chrono": 0, "stabilizeonly": 1})
    return solver


def _full_name(name: str) -> str:
    for full_name, aliases in _ALIASES.items():
        if name.lower() in (full_name, *aliases):
            return full_name
    raise InputError(unknown_choice("PySAT solver", name, _ALIASES))
