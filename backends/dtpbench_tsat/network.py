"""A consistent set of bounds, which can grow, shrink, and say why it implies another bound.

`distance[a, b]` is the shortest distance from a to b, where `x - y <= r` is an edge y -> x of
length r. Every two points also have an edge so long that no path through it implies anything, so
the matrix needs no infinity and plain integer arithmetic on it is exact.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Matrix = NDArray[Any]
# Up to this size, replacing the whole matrix is quicker than finding the cells that change.
_SMALL_BYTES = 2**15


class Network:
    def __init__(self, points: int, path_bound: int) -> None:
        far = 2 * path_bound
        # An update adds two distances and a bound.
        fitting = (t for t in (np.int16, np.int32, np.int64) if 3 * far <= np.iinfo(t).max)
        self.distance: Matrix = np.full((points, points), far, next(fitting, object))
        np.fill_diagonal(self.distance, 0)
        self._small = self.distance.nbytes <= _SMALL_BYTES
        # For each point, its edges: position in the history, end, length and SAT literal.
        self._edges: list[list[tuple[int, int, int, int]]] = [[] for _ in range(points)]
        # For each edge: its start, and the cells it overwrote (None for all) with their values.
        self.history: list[tuple[int, Any, Matrix]] = []

    def add(self, x: int, y: int, r: int, literal: int) -> bool:
        """Add `x - y <= r`, or return False if that would close a negative cycle."""
        distance = self.distance
        if distance.item(y, x) <= r:
            return True
        if distance.item(x, y) + r < 0:
            return False
        self._edges[y].append((len(self.history), x, r, literal))
        onward = distance[x] + r
        if self._small:
            self.history.append((y, None, distance))
            self.distance = np.minimum(distance, distance[:, y, None] + onward)
        else:
            rows = (distance[:, y] + r < distance[:, x]).nonzero()[0][:, None]
            columns = (onward < distance[y]).nonzero()[0]
            old = distance[rows, columns]
            self.history.append((y, (rows, columns), old))
            distance[rows, columns] = np.minimum(old, distance[rows, y] + onward[columns])
        return True

    def truncate(self, edges: int) -> None:
        """Keep only the first `edges` edges."""
        while len(self.history) > edges:
            start, cells, old = self.history.pop()
            self._edges[start].pop()
            if cells is None:
                self.distance = old
            else:
                self.distance[cells] = old

    def explain(self, x: int, y: int, r: int, edges: int) -> list[int]:
        """The negated literals of a path among the first `edges` edges that implies `x - y <= r`.

        The search is breadth first, for a short clause. Today's distances are no longer than those
        of any earlier time, so they safely rule out paths that cannot arrive within `r`.
        """
        to_go = self.distance[:, x].tolist()
        shortest = {y: 0}
        paths: dict[int, tuple[int, list[int]]] = {y: (0, [])}
        while paths:
            longer = {}
            for point, (length, clause) in paths.items():
                for position, end, step, literal in self._edges[point]:
                    if position >= edges:
                        break
                    total = length + step
                    if total + to_go[end] > r:
                        continue
                    if end == x:
                        return [*clause, -literal]
                    if end not in shortest or total < shortest[end]:
                        shortest[end] = total
                        longer[end] = (total, [*clause, -literal])
            paths = longer
        raise LookupError(f"no path implies the bound {(x, y, r)}")

    def negative_cycle(self, x: int, y: int, r: int, literal: int) -> list[int]:
        """The clause against a bound that `add` refused and the edges it clashes with."""
        return [-literal, *self.explain(y, x, -r - 1, len(self.history))]

    def times(self) -> list[int]:
        """A solution: each point's distance from a source with an edge of length 0 to all."""
        return [int(time) for time in self.distance.min(axis=0)]
