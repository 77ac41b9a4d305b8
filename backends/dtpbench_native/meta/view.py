"""What a researcher's own variable ordering may see of the search."""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING

from dtpbench.plugin import LoweredLiteral, NormalForm

if TYPE_CHECKING:
    from dtpbench_native.meta.distances import Distances
    from dtpbench_native.meta.domains import Domains


class SearchView:
    """The current node of the search, in the numbering and units of the lowered problem."""

    def __init__(self, form: NormalForm, distances: "Distances", domains: "Domains") -> None:
        self._form = form
        self._distances = distances
        self._domains = domains

    def unassigned(self) -> list[int]:
        """The constraints to choose from, in rising order. There is at least one."""
        constraints: list[int] = self._domains.unassigned().tolist()
        return constraints

    def values(self, constraint: int) -> list[tuple[LoweredLiteral, ...]]:
        """The disjuncts that a constraint has left, each a conjunction of `(x, y, r)`.

        A triple means `x - y <= r`; `(dtpbench.plugin.FLAG, f, value)` sets a flag.
        """
        disjuncts = self._form.constraints[constraint]
        first = self._domains.initial[constraint].start
        return [tuple(disjuncts[value - first]) for value in self._domains.values(constraint)]

    def distance(self, a: int, b: int) -> float:
        """The least upper bound on `b - a` so far: an exact integer, or `math.inf`."""
        if min(a, b) < 0:
            raise IndexError("only points have distances, not flags")
        distance: int = self._distances.d.item(a, b)
        return math.inf if distance == self._distances.infinity else distance


Ordering = Callable[[SearchView], int]
