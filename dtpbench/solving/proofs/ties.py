"""The search takes points at fixed distances for one. This carries bounds across, both ways."""

import itertools
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property

from dtpbench.solving.lowered import FLAG, LoweredConstraint, LoweredLiteral
from dtpbench.solving.normal_form import NormalForm
from dtpbench.solving.proofs.deriving import Path, Source, Tool, derive
from dtpbench.solving.proofs.rows import Rows
from dtpbench.solving.proofs.sheet import Sheet, opposite


class Ties:
    """`places` has each point's number in the search, and how long after that it lies."""

    def __init__(
        self, sheet: Sheet, rows: Rows, form: NormalForm, places: Sequence[tuple[int, int]]
    ) -> None:
        self._sheet, self._rows, self._form = sheet, rows, form
        self._places = places or [(point, 0) for point in range(form.points)]
        self._roots: dict[int, int] = {}
        for point, (number, offset) in enumerate(self._places):
            if not offset:
                self._roots.setdefault(number, point)
        self.are_none = len(self._roots) == form.points
        self._known = set(self._roots.values())
        # Where nothing mentions time zero, another point has taken its place.
        at_zero = [p for p, place in enumerate(self._places) if p and place == (0, 0)]
        if at_zero and not self._links[0]:
            self._roots[0] = at_zero[0]
            self._known.add(at_zero[0])

    def point(self, number: int) -> int:
        """The point that one of the search's stands for. Any beyond them is the first again."""
        return self._roots.get(number, self._roots[0])

    def root(self, point: int) -> int:
        return self._roots[self._places[point][0]]

    @cached_property
    def _origins(self) -> dict[LoweredLiteral, int]:
        found = {}
        for row, constraint in enumerate(self._form.constraints):
            if len(constraint) == 1:
                found.update(dict.fromkeys(constraint[0], row))
        for number, (start, end, modes) in enumerate(self._form.tasks):
            mosts = [mode.most for mode in modes if mode.most is not None]
            if end is not None and len(mosts) == len(modes):
                found[end, start, max(mosts)] = -2 - number
            if end is not None:
                found[start, end, -min(mode.least for mode in modes)] = -2 - number
        return found

    @cached_property
    def _links(self) -> dict[int, list[int]]:
        links = defaultdict(list)
        for x, y, distance in self._origins:
            if x not in (FLAG, y) and (y, x, -distance) in self._origins:
                (one, after), (other, before) = self._places[x], self._places[y]
                if one == other and after - before == distance:
                    links[x].append(y)
        return links

    @cached_property
    def _parents(self) -> dict[int, int]:
        reached = list(self._roots.values())
        parents = {root: root for root in reached}
        for point in reached:
            for other in self._links[point]:
                if other not in parents:
                    parents[other] = point
                    reached.append(other)
        return parents

    def fix(self, point: int) -> None:
        """Makes its distance from its root a fact."""
        sheet, root, chain = self._sheet, self.root(point), []
        while point not in self._known:
            self._known.add(point)
            chain.append(point)
            point = self._parents[point]
        for point in reversed(chain):
            parent, offset = self._parents[point], self._places[point][1]
            gap = offset - self._places[parent][1]
            for x, y, limit in ((point, parent, gap), (parent, point, -gap)):
                tools = self._rows.tools(self._origins[x, y, limit])
                derive(sheet, [opposite((sheet.difference(x, y), limit))], tools)
            for *path, limit in ((point, parent, root, offset), (root, parent, point, -offset)):
                way = self.path(*path)
                derive(sheet, [opposite((way.view, limit))], [way])

    def path(self, *points: int) -> Path:
        difference = self._sheet.difference
        parts = [difference(a, b) for a, b in itertools.pairwise(points) if a != b]
        return Path(difference(points[0], points[-1]), parts)

    def paths(self, views: Iterable[int]) -> Iterator[Path]:
        for view in dict.fromkeys(view & ~1 for view in views if view in self._sheet.ends):
            x, y = self._sheet.ends[view]
            if (x, y) != (roots := (self.root(x), self.root(y))):
                self.fix(x)
                self.fix(y)
                for (a, b), (c, d) in (((x, y), roots), (roots, (x, y))):
                    yield from (self.path(a, c, d, b), self.path(b, d, c, a))

    def with_paths(self, tools: Sequence[Tool]) -> Sequence[Tool]:
        if self.are_none:
            return tools
        sources = [tool for tool in tools if isinstance(tool, Source)]
        views = (view for each in sources for part in each.disjuncts for view, _ in part)
        return [*self.paths(views), *tools]

    def choices_between(self, a: int, b: int) -> list[Tool]:
        """The constraints with a choice that speak only of the difference of two roots."""
        rows = self._choices.get((min(a, b), max(a, b)), ())
        return list(self.with_paths([tool for row in rows for tool in self._rows.tools(row)]))

    @cached_property
    def _choices(self) -> dict[tuple[int, int], list[int]]:
        found = defaultdict(list)
        for row, constraint in enumerate(self._form.constraints):
            if len(constraint) > 1 and len(pairs := self._pairs_in(constraint)) == 1:
                found[pairs.pop()].append(row)
        return found

    def _pairs_in(self, constraint: LoweredConstraint) -> set[tuple[int, int]]:
        pairs: set[tuple[int, int]] = set()
        for disjunct in constraint:
            own = set()
            for x, y, limit in disjunct:
                if x == FLAG:
                    own.add((FLAG, y))
                elif (a := self.root(x)) != (b := self.root(y)):
                    own.add((min(a, b), max(a, b)))
                elif self._places[x][1] - self._places[y][1] > limit:
                    break
            else:
                pairs |= own
        return pairs
