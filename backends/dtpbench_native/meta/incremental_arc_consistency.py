"""Arc consistency that makes a pair test only where it can fail.

A live `x - y <= r` passes forward checking, so it can clash with another literal only if that
literal would shorten d[x][y]. One pass over a row and a column finds the distances that a literal
may shorten, and their AMV lists hold every value that it clashes with. The domains end up exactly
as Figure 2 leaves them.

The comparisons of that pass are not checks in the paper's sense. They are counted as `screens`.
"""

from collections import Counter

from dtpbench.plugin import FLAG
from dtpbench_native.meta.arc_consistency import ArcConsistency


class IncrementalArcConsistency(ArcConsistency):
    def revise_arcs_of(self, variable: int) -> bool:
        domains = self.domains
        unsupported: set[int] | None = None
        for value in domains.values(variable):
            clashes = self._clashes_with(value)
            lost = Counter(domains.variable[each] for each in clashes)
            if any(count == domains.sizes[other] for other, count in lost.items()):
                if not domains.remove(value):
                    return False
            else:
                unsupported = clashes if unsupported is None else unsupported & clashes
        # This empties no domain: a value that clashed with a whole one was removed above.
        for value in sorted(unsupported or ()):
            domains.remove(value)
        return True

    def _clashes_with(self, value: int) -> set[int]:
        """The live values of other variables that cannot be chosen along with this one."""
        siblings = self.domains.initial[self.domains.variable[value]]
        clashes: set[int] = set()
        for literal in self.domains.literals[value]:
            self.run.stats["screens"] += 1
            if self.distances.implied(literal):
                continue
            if literal.x != FLAG:
                self.run.stats["screens"] += 2 * self.distances.points
            for cells, lengths in self.distances.paths_through(literal):
                kept = self.has_amv[cells]
                for cell, length in zip(cells[kept].tolist(), lengths[kept].tolist(), strict=True):
                    clashes.update(self.ruled_out(cell, length, but_for=siblings))
        return clashes
