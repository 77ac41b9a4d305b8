"""A conflict that needs no choice: bounds that add up to a contradiction."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

from dtpbench.model.literals import Bound
from dtpbench.model.notation import bound_text, name_text
from dtpbench.model.numbers import Number, decimal_text, simplest
from dtpbench.model.problem import Problem, stated
from dtpbench.planning.paths import negative_cycle
from dtpbench.solving.normal_form import Lowering


class Link(NamedTuple):
    """One bound of a constraint: as `stated`, and as it counts once rounded over the integers."""

    name: str
    stated: Bound
    bound: Bound

    def __str__(self) -> str:
        if self.stated == self.bound:
            return _precedence_text(self.bound)
        return ", so in whole numbers ".join(map(_precedence_text, (self.stated, self.bound)))


def _precedence_text(bound: Bound) -> str:
    """`a + 5 <= b`, so that a chain reads from left to right as time passes."""
    x, y, limit, strict = bound
    if x is None or y is None:
        return bound_text(bound)
    gap = f" + {decimal_text(max(limit, -limit))}"
    relation = "<" if strict else "<="
    return f"{name_text(x)}{gap * (limit < 0)} {relation} {name_text(y)}{gap * (limit > 0)}"


@dataclass(frozen=True)
class Cycle:
    """Bounds whose points cancel when they are added up."""

    links: tuple[Link, ...]

    @property
    def excess(self) -> Number:
        """How much the bounds must be relaxed in total; by more than this, if `strict`."""
        return simplest(-sum(link.bound.limit for link in self.links))

    @property
    def strict(self) -> bool:
        return any(link.bound.strict for link in self.links)

    def __str__(self) -> str:
        total = f"0 {'<' if self.strict else '<='} {decimal_text(-self.excess)}"
        excess = decimal_text(self.excess)
        over = f"over by {excess}" if self.excess else "over only because a bound is strict"
        if self.strict and self.excess:
            over += f", and strict, so relax them by more than {excess}"
        return f"these add up to {total}: {over}"


def find_cycle(
    problem: Problem, among: Iterable[int], check: Callable[[], None]
) -> tuple[Cycle, list[int]] | None:
    """A cycle through constraints that have one disjunct, and the position of each link's."""
    owned = [
        (position, literal)
        for position in among
        if len(disjuncts := problem.constraints[position].disjuncts) == 1
        for literal in disjuncts[0]
        if isinstance(literal, Bound)
    ]
    bounds = tuple([bound for _, bound in owned])
    [[lowered]] = Lowering(problem).extend([(bounds,)], check).constraints
    # Backwards along the edges is forwards in time, where bounds say what must come first.
    chain = [owned[at] for at in reversed(negative_cycle(lowered, check))]
    if not chain:
        return None
    first = min(range(len(chain)), key=lambda at: (chain[at][1].x is not None, chain[at][0]))
    chain = chain[first:] + chain[:first]
    whole = problem.domain == "integer"
    links = [
        Link(stated(problem).label(position), bound, bound.over_integers() if whole else bound)
        for position, bound in chain
    ]
    return Cycle(tuple(links)), [position for position, _ in chain]


def needs_every_link(problem: Problem, cycle: Cycle, positions: list[int]) -> bool:
    """Whether the cycle's constraints are a minimal conflict, going by their shape alone.

    They are if each is one bound or one non-empty interval: without any of them the rest form a
    path, along which the points can be placed one by one.
    """
    if len(set(positions)) < len(positions):
        return False
    whole = problem.domain == "integer"
    for link, position in zip(cycle.links, positions, strict=True):
        others = [
            each for each in problem.constraints[position].disjuncts[0] if each != link.stated
        ]
        match others:
            case []:
                continue
            case [Bound() as other] if (other.y, other.x) == (link.bound.x, link.bound.y):
                other = other.over_integers() if whole else other
                width = other.limit + link.bound.limit
                if width > 0 or (width == 0 and not (other.strict or link.bound.strict)):
                    continue
        return False
    return True
