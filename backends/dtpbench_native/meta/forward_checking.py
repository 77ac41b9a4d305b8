"""Forward checking (section 3), and its incremental form (section 3.2)."""

from collections.abc import Iterator
from itertools import compress

import numpy as np

from dtpbench.plugin import Run
from dtpbench_native.meta.distances import Cells, Distances
from dtpbench_native.meta.domains import Domains


class ForwardChecking:
    """Tests every live value after every change."""

    def __init__(self, distances: Distances, domains: Domains, run: Run) -> None:
        self.distances = distances
        self.domains = domains
        self.run = run

    def note(self, changed: Cells) -> None:
        """Hear of distances that got shorter."""

    def forget(self) -> None:
        """Drop what was noted: the search has taken it back."""

    def filter(self) -> bool:
        """Remove the values that cannot be chosen. Returns False as soon as a domain is empty."""
        for value, literals in compress(enumerate(self.domains.literals), self.domains.live):
            self.run.check()
            for literal in literals:
                self.run.stats["checks"] += 1
                if self.distances.impossible(literal):
                    if not self.domains.remove(value):
                        return False
                    break
        return True


class IncrementalForwardChecking(ForwardChecking):
    """Tests only the affected meta-values (AMV) of the distances that changed.

    AMV(x, y) holds `(r, value)` for each literal `x - y <= r`, by rising r.
    """

    def __init__(self, distances: Distances, domains: Domains, run: Run) -> None:
        super().__init__(distances, domains, run)
        self.amv: dict[int, list[tuple[int, int]]] = {}
        for value, literals in enumerate(domains.literals):
            run.check()
            for literal in literals:
                self.amv.setdefault(literal.opposite, []).append((literal.r, value))
        for affected in self.amv.values():
            affected.sort()
        self.has_amv = np.zeros(len(distances.cells), bool)
        self.has_amv[list(self.amv)] = True
        self._changed: set[int] = set()

    def note(self, changed: Cells) -> None:
        self._changed.update(changed[self.has_amv[changed]].tolist())

    def forget(self) -> None:
        self._changed = set()

    def filter(self) -> bool:
        changed = sorted(self._changed)
        self.forget()
        for cell in changed:
            for value in self.ruled_out(cell, self.distances.cells.item(cell)):
                if not self.domains.remove(value):
                    return False
        return True

    def ruled_out(self, cell: int, distance: int, but_for: range = range(0)) -> Iterator[int]:
        """The live values of a cell's AMV that fail at this distance. They open the list."""
        self.run.check()
        for r, value in self.amv[cell]:
            if self.domains.live[value] and value not in but_for:
                self.run.stats["checks"] += 1
                if r + distance >= 0:
                    return
                yield value
