"""Temporal propagation: the shortest distances in the graph of the literals chosen so far.

`x - y <= r` is an edge y -> x of length r, so d[a][b] bounds b - a from above.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from dtpbench.plugin import FLAG, NormalForm, Run
from dtpbench_native.meta.literals import Literal, literal_of
from dtpbench_native.meta.sizes import HEADROOM, UNDO_CELLS

Cells = NDArray[np.intp]
Lengths = NDArray[Any]
_ROWS_BETWEEN_CLOCK_READS = 32


class Distances:
    def __init__(self, form: NormalForm, run: Run) -> None:
        self._run = run
        self._flags = form.flags
        self.points = form.points
        self.infinity = 4 * form.path_bound
        dtype = np.int64 if HEADROOM * form.path_bound < 2**63 else object
        self.cells: Lengths = np.empty(self.points**2 + 2 * form.flags, dtype)
        self.d = self.cells[: self.points**2].reshape(self.points, self.points)
        self.diagonal: Cells = np.arange(self.points) * (self.points + 1)
        self._edges: list[Literal] = []
        # For each of the latest edges: the cells it changed, and what they held before.
        self._log: list[list[tuple[Cells, Lengths]]] = []
        self._logged_cells = 0
        self._clear()

    def impossible(self, literal: Literal) -> bool:
        """The forward-checking test: would the edge close a negative cycle?"""
        return bool(literal.r + self.cells.item(literal.opposite) < 0)

    def implied(self, literal: Literal) -> bool:
        return bool(self.cells.item(literal.own) <= literal.r)

    def clash(self, p: Literal, q: Literal) -> bool:
        """The pair test of Revise: would the two edges close a negative cycle together?"""
        if FLAG in (p.x, q.x):
            return p.own == q.opposite
        return bool(p.r + self.d.item(p.x, q.y) + q.r + self.d.item(q.x, p.y) < 0)

    def paths_through(self, literal: Literal) -> Iterator[tuple[Cells, Lengths]]:
        """The cells that a new edge may shorten, with the length of the path along it.

        A path a -> y -> x -> b improves on d[a][b] only if it improves on d[a][x] and d[y][b].
        """
        x, y, r, own, _ = literal
        if x == FLAG:
            yield np.array([own]), np.array([r], self.cells.dtype)
            return
        to_y, from_x = self.d[:, y], self.d[x]
        (rows,) = np.nonzero((to_y < self.infinity) & (to_y + r < self.d[:, x]))
        (columns,) = np.nonzero((from_x < self.infinity) & (from_x + r < self.d[y]))
        for start in range(0, len(rows), _ROWS_BETWEEN_CLOCK_READS):
            self._run.check()
            block = rows[start : start + _ROWS_BETWEEN_CLOCK_READS, np.newaxis]
            lengths = to_y[block] + r + from_x[columns]
            yield (block * self.points + columns).ravel(), lengths.ravel()

    def add(self, literal: Literal) -> list[Cells]:
        """Add an edge that is neither impossible nor implied. Returns the cells it shortened."""
        if self._logged_cells > UNDO_CELLS:
            self._log.clear()
            self._logged_cells = 0
        changes = []
        for cells, lengths in self.paths_through(literal):
            shorter = lengths < self.cells[cells]
            changed = cells[shorter]
            changes.append((changed, self.cells[changed]))
            self.cells[changed] = lengths[shorter]
            self._logged_cells += len(changed)
        self._edges.append(literal)
        self._log.append(changes)
        return [changed for changed, _ in changes]

    def mark(self) -> int:
        return len(self._edges)

    def undo(self, mark: int) -> None:
        """Keep the first `mark` edges. Where the log no longer reaches, add them afresh."""
        if len(self._edges) - mark > len(self._log):
            kept = self._edges[:mark]
            self._clear()
            for literal in kept:
                self.add(literal)
        while len(self._edges) > mark:
            self._edges.pop()
            for changed, before in self._log.pop():
                self.cells[changed] = before
                self._logged_cells -= len(changed)

    def times(self) -> list[int]:
        """The earliest schedule that starts at 0: distances to a virtual point before all."""
        times: list[int] = (-self.d.min(axis=1)).tolist()
        return times

    def flags(self) -> list[bool]:
        return [self.implied(literal_of((FLAG, f, 1), self.points)) for f in range(self._flags)]

    def _clear(self) -> None:
        self.cells.fill(self.infinity)
        self.cells[self.diagonal] = 0
        self._edges.clear()
        self._log.clear()
        self._logged_cells = 0
