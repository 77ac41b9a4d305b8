"""The temporal oracle, which the SAT solver consults during its search.

A true variable asserts its bound and a false one the negation. The network holds the bounds of
`_trail[:_asserted]`. Tables are indexed by literal: a negative one counts from the end.
"""

import numpy as np
from pysat.engines import Propagator

from dtpbench.plugin import LoweredLiteral, Outcome, Run
from dtpbench_tsat.encoding import Clause, Encoding
from dtpbench_tsat.inconsistent_sets import all_clauses
from dtpbench_tsat.network import Network
from dtpbench_tsat.sat_solvers import new_oracle_solver


def search(encoding: Encoding, is_size: int, solver_name: str, run: Run) -> Outcome:
    oracle = Oracle(encoding, run)
    with new_oracle_solver(solver_name) as solver:
        solver.connect_propagator(oracle)
        for clause in all_clauses(encoding, is_size, run):
            solver.add_clause(clause)
        for variable in oracle.observed:
            solver.observe(variable)
        run.translated()
        try:
            # On the main thread, PySAT would answer Ctrl-C by a jump out of the oracle's frames.
            satisfiable = run.in_thread(solver.solve, oracle.stop)
        finally:
            run.stats.update(oracle_checks=oracle.checks, nodes=oracle.nodes)
        if oracle.failure is not None:
            raise oracle.failure
        if not satisfiable:
            return Outcome("unsat")
        return Outcome("sat", oracle.times, encoding.flag_values(solver.get_model()))


class Oracle(Propagator):  # type: ignore[misc]
    def __init__(self, encoding: Encoding, run: Run) -> None:
        super().__init__()
        self.checks = 0
        self.nodes = 0
        self.times: list[int] = []
        self.failure: Exception | None = None
        self._network = Network(encoding.points, encoding.path_bound)
        size = 2 * encoding.variables + 1
        self._bounds: list[LoweredLiteral] = [(0, 0, 0)] * size
        self._unassigned = bytearray(size)
        cells, limits = [0] * size, [0] * size
        for (x, y, r), literal in encoding.bounds.items():
            run.check()
            self._bounds[literal], self._bounds[-literal] = (x, y, r), (y, x, -r - 1)
            cells[literal], cells[-literal] = y * encoding.points + x, x * encoding.points + y
            limits[literal], limits[-literal] = r, -r - 1
            self._unassigned[literal] = self._unassigned[-literal] = True
        self._cells = np.array(cells)
        self._limits = np.array(limits, self._network.distance.dtype)
        self._unassigned_mask = np.frombuffer(self._unassigned, bool)
        self._literals = np.r_[: encoding.variables + 1, -encoding.variables : 0]
        self.observed = self._literals[self._unassigned_mask & (self._literals > 0)].tolist()

        self._trail: list[int] = []
        self._fixed_above_root: list[int] = []
        self._asserted = 0
        self._edges_checked = 0
        self._levels: list[tuple[int, int, int, int]] = []
        self._edges_when_implied = [0] * size
        self._conflict: Clause | None = None
        self._stopped = False

    def stop(self) -> None:
        """End the search, by handing the solver the empty clause. Its verdict is then void."""
        self._stopped = True

    def on_assignment(self, lit: int, fixed: bool = False) -> None:
        unassigned = self._unassigned
        if unassigned[lit]:
            unassigned[lit] = unassigned[-lit] = False
            self._trail.append(lit)
        if fixed and self._levels:
            self._fixed_above_root.append(lit)

    def on_new_level(self) -> None:
        self.nodes += 1
        edges = len(self._network.history)
        self._levels.append((len(self._trail), self._asserted, edges, self._edges_checked))

    def on_backtrack(self, to: int) -> None:
        if to >= len(self._levels):
            return
        assigned, self._asserted, edges, self._edges_checked = self._levels[to]
        unassigned = self._unassigned
        for literal in self._trail[assigned:]:
            unassigned[literal] = unassigned[-literal] = True
        del self._trail[assigned:], self._levels[to:]
        self._network.truncate(edges)
        # A fixed literal stays true, and the solver will not announce it again.
        fixed, self._fixed_above_root = self._fixed_above_root, []
        for literal in fixed:
            self.on_assignment(literal, fixed=True)

    def propagate(self) -> list[int]:
        try:
            return self._forward_check() if self._assert_trail() else []
        except Exception as error:
            self._fail(error)
            return []

    def provide_reason(self, lit: int) -> Clause:
        try:
            return [lit, *self._network.explain(*self._bounds[lit], self._edges_when_implied[lit])]
        except Exception as error:
            self._fail(error)
            return [lit]

    def check_model(self, model: list[int]) -> bool:
        try:
            if not self._assert_trail():
                return False
            self.times = self._network.times()
        except Exception as error:
            self._fail(error)
        return True

    def has_clause(self) -> bool:
        return self._conflict is not None or self._stopped

    def add_clause(self) -> Clause:
        clause, self._conflict = self._conflict, None
        return clause or []

    def _assert_trail(self) -> bool:
        """Add the newly assigned bounds to the network, up to the first negative cycle."""
        add, bounds = self._network.add, self._bounds
        for literal in self._trail[self._asserted :]:
            if self._stopped:
                return False
            self.checks += 1
            x, y, r = bounds[literal]
            if not add(x, y, r, literal):
                self._conflict = self._network.negative_cycle(x, y, r, literal)
                return False
            self._asserted += 1
        return True

    def _forward_check(self) -> list[int]:
        """The literals that the network decides: a bound it implies, or one it rules out."""
        edges = len(self._network.history)
        if edges == self._edges_checked:
            return []
        self._edges_checked = edges
        self.checks += len(self.observed) - len(self._trail)
        holds = self._network.distance.take(self._cells) <= self._limits
        implied: list[int] = self._literals[holds & self._unassigned_mask].tolist()
        for literal in implied:
            self._edges_when_implied[literal] = edges
        return implied

    def _fail(self, error: Exception) -> None:
        """An exception must not cross the solver's C++, so it is kept for after the search."""
        self.failure = self.failure or error
        self.stop()
