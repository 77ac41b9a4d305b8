"""IS(n): a clause against each minimal inconsistent set of up to n bounds.

Such a set is a simple negative cycle, so only bounds that close a cycle are ever tested together.
"""

from collections import defaultdict
from collections.abc import Iterator

from dtpbench.plugin import Run
from dtpbench_tsat.encoding import Clause, Encoding

# The bounds from one point to another, as lengths and SAT literals, shortest first.
Edges = list[tuple[int, int]]
Graph = dict[int, dict[int, Edges]]


def all_clauses(encoding: Encoding, size: int, run: Run) -> Iterator[Clause]:
    """The constraints' clauses, then those of IS(size)."""
    for clause in encoding.clauses:
        run.check()
        yield clause
    if size >= 2:
        yield from _is_clauses(encoding, size, run)


def _is_clauses(encoding: Encoding, size: int, run: Run) -> Iterator[Clause]:
    """The clauses for cycles of 2 to `size` bounds, counted in `is_checks` and `is_clauses`."""
    for length, opening, closing in _open_cycles(_graph(encoding, run), size, run):
        run.check()
        for r, literal in closing:
            run.stats["is_checks"] += 1
            if length + r >= 0:
                break
            # A bound and its own negation already exclude each other.
            if literal not in opening:
                run.stats["is_clauses"] += 1
                yield [*opening, -literal]


def _graph(encoding: Encoding, run: Run) -> Graph:
    graph: Graph = defaultdict(dict)
    for (x, y, r), literal in encoding.bounds.items():
        run.check()
        graph[y].setdefault(x, []).append((r, literal))
    for successors in graph.values():
        run.check()
        for edges in successors.values():
            edges.sort()
    return dict(graph)


def _open_cycles(graph: Graph, size: int, run: Run) -> Iterator[tuple[int, Clause, Edges]]:
    """Each path from a cycle's lowest point: its length, its negation, and the edges back."""
    for a, from_a in graph.items():
        for b, first_edges in from_a.items():
            if b < a or b not in graph:
                continue
            run.check()
            if a in graph[b]:
                for r, first in first_edges:
                    yield r, [-first], graph[b][a]
            if size < 3:
                continue
            for c, second_edges in graph[b].items():
                if c > a and a in graph.get(c, ()):
                    for r, first in first_edges:
                        for s, second in second_edges:
                            yield r + s, [-first, -second], graph[c][a]
