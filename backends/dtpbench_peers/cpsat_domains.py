"""Finite domains for CP-SAT that lose no answer.

Fix a solution's disjuncts and modes, and which tasks end before which start. What remains is a
network of bounds, and the shortest distances from a source with an edge of length 0 to every point
solve it. A shortest path enters and leaves each point once at most, so no two of those times
differ by more than the sum of each point's most negative edge. Requiring `x - y <= -depth` as well
adds one edge, and so `depth` at most.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator

from dtpbench.plugin import FLAG, NormalForm


def fits(form: NormalForm) -> bool:
    """CP-SAT wants the sizes of all domains, and the work of a resource, to fit in 63 bits."""
    amounts = sum(amount for task in form.tasks for mode in task.modes for _, amount in mode.uses)
    capacities = sum(each.capacity * (1 + len(each.closed)) for each in form.resources)
    return (form.points + 2 + amounts + capacities) * form.path_bound < 2**60


class Domains:
    """`origin` is held at 0, and no point need be further from it than `span`.

    Any origin will do, since a solution can be shifted. CP-SAT reasons on each variable's bounds,
    so it does best with the point that the most others are tied to, such as a schedule's start.
    """

    def __init__(self, form: NormalForm, check: Callable[[], None], depth: int = 0) -> None:
        leaving, entering = [0] * form.points, [0] * form.points
        ties: Counter[int] = Counter()
        mentions: Counter[int] = Counter()
        followers: dict[int, list[int]] = defaultdict(list)
        for constraint in form.constraints:
            check()
            for disjunct in constraint:
                for x, y, r in disjunct:
                    if x == FLAG:
                        continue
                    leaving[y], entering[x] = min(leaving[y], r), min(entering[x], r)
                    mentions.update((x, y))
                    if len(constraint) == 1:
                        ties.update((x, y))
                        followers[x] += [y] * (r <= 0)
        for x, r in _task_edges(form):
            entering[x] = min(entering[x], r)
        self.span = depth - (sum(entering) if form.tasks else max(sum(leaving), sum(entering)))
        # To hold a point that no bound mentions would leave all the others free to drift.
        ties = ties or mentions
        self.origin = 0 if ties[0] or form.tasks else max(ties, key=ties.__getitem__, default=0)
        self._never_early = {self.origin}
        pending = [self.origin]
        while pending:
            found = set(followers[pending.pop()]) - self._never_early
            self._never_early |= found
            pending += found

    def of(self, point: int) -> tuple[int, int]:
        low = 0 if point in self._never_early else -self.span
        return low, 0 if point == self.origin else self.span


def vertex_reach(form: NormalForm, check: Callable[[], None]) -> int:
    """A depth that keeps the least value of any bounded sum of times.

    Some solution with that value has its points joined by trees of tight bounds. In a tree, each
    point but the root has a bound of its own, the one to its parent.
    """
    longest = [0] * form.points
    for constraint in form.constraints:
        check()
        for x, y, r in (bound for disjunct in constraint for bound in disjunct if bound[0] != FLAG):
            longest[x], longest[y] = max(longest[x], abs(r)), max(longest[y], abs(r))
    if form.tasks:
        times = [abs(r) for _, r in _task_edges(form)]
        times += [mode.most or 0 for task in form.tasks for mode in task.modes]
        times += [abs(t) for each in form.resources for period in each.closed for t in period]
        most = 2 * max(times)
        for point in {p for task in form.tasks for p in task[:2] if p is not None}:
            longest[point] = max(longest[point], most)
    return sum(longest)


def _task_edges(form: NormalForm) -> Iterator[tuple[int, int]]:
    """Each `x` and `r` of the tightest bounds `x - y <= r` that tasks can bring."""
    waits = []
    for resource in form.resources:
        early = -resource.closed[0][0] if resource.closed else 0
        waits.append(max(early, resource.changeover, *resource.changeovers.values()))
        if resource.closed:
            yield 0, -resource.closed[-1][1]
    for start, end, modes in form.tasks:
        length = max(mode.least for mode in modes)
        wait = max((waits[resource] for mode in modes for resource, _ in mode.uses), default=0)
        if end is None:
            yield start, -length - wait
        else:
            yield from ((start, -length), (end, -wait))
