"""Shortest paths over lowered bounds. `x - y <= r` is an edge from y to x of length r."""

from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Sequence
from heapq import heappop, heappush

from dtpbench.errors import WrongAnswer
from dtpbench.solving.lowered import FLAG, LoweredConstraint, LoweredLiteral
from dtpbench.solving.normal_form import NormalForm


def true_disjunct(
    constraint: LoweredConstraint, times: Sequence[int], flags: Sequence[bool]
) -> list[LoweredLiteral] | None:
    for disjunct in constraint:
        for x, y, r in disjunct:
            if flags[y] != r if x == FLAG else times[x] - times[y] > r:
                break
        else:
            return disjunct
    return None


def chosen_bounds(
    form: NormalForm, times: Sequence[int], flags: Sequence[bool], label: str
) -> list[LoweredLiteral]:
    """The bounds of each constraint's first disjunct that holds in a backend's solution."""
    chosen = []
    for constraint in form.constraints:
        if (disjunct := true_disjunct(constraint, times, flags)) is None:
            raise WrongAnswer(f"{label} gave an invalid model")
        chosen += disjunct
    return [literal for literal in chosen if literal[0] != FLAG]


def leeway(
    bounds: Iterable[LoweredLiteral],
    times: Sequence[int],
    held: Iterable[int],
    *,
    earlier: bool,
    causes: dict[int, int] | None = None,
) -> dict[int, int]:
    """How far each point of a solution can move one way while the `held` points stay put.

    Points that can move without limit are left out. This is Dijkstra's algorithm: an edge's
    slack in a solution is never negative, even where its length is. `causes` is filled with the
    position of the bound that stops each point.
    """
    edges: list[list[tuple[int, int, int]]] = [[] for _ in times]
    for position, (x, y, r) in enumerate(bounds):
        tail, head = (x, y) if earlier else (y, x)
        edges[tail].append((head, r - times[x] + times[y], position))
    room = dict.fromkeys(held, 0)
    queue = sorted((0, point) for point in room)
    while queue:
        distance, tail = heappop(queue)
        if distance == room[tail]:
            for head, slack, position in edges[tail]:
                if head not in room or distance + slack < room[head]:
                    room[head] = distance + slack
                    heappush(queue, (distance + slack, head))
                    if causes is not None:
                        causes[head] = position
    return room


def negative_cycle(
    bounds: Sequence[LoweredLiteral],
    check: Callable[[], None],
    distance: dict[int, int] | None = None,
) -> list[int]:
    """The positions of the bounds on a simple negative cycle, in order; empty if there is none.

    Bellman-Ford with Tarjan's refinement: when a distance falls, the point's descendants in the
    tree of shortest paths are out of date and leave it. Meeting the edge's tail among them closes
    a negative cycle. If there is none, `distance`, a `defaultdict(int)`, ends as a solution.
    """
    leaving = defaultdict(list)
    for position, (_, y, _) in enumerate(bounds):
        leaving[y].append(position)
    distance = defaultdict(int) if distance is None else distance
    reached_by: dict[int, int] = {}
    children: dict[int, set[int]] = defaultdict(set)
    queue, waiting = deque(leaving), set(leaving)
    while queue:
        check()
        if (tail := queue.popleft()) not in waiting:
            continue
        waiting.remove(tail)
        for position in leaving[tail]:
            head, _, length = bounds[position]
            if distance[tail] + length >= distance[head]:
                continue
            subtree = [head]
            for point in subtree:
                subtree += children.pop(point, ())
            if tail in subtree:
                cycle = [position]
                while (point := bounds[cycle[-1]][1]) != head:
                    cycle.append(reached_by[point])
                return cycle[::-1]
            waiting.difference_update(subtree)
            if head in reached_by:
                children[bounds[reached_by[head]][1]].discard(head)
            distance[head], reached_by[head] = distance[tail] + length, position
            children[tail].add(head)
            waiting.add(head)
            queue.append(head)
    return []
