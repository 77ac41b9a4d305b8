"""Wishes and costs as a problem stores them."""

from collections.abc import Sequence
from typing import NamedTuple

from dtpbench.model.costs.sums import Sum
from dtpbench.model.literals import Disjunction
from dtpbench.model.numbers import Number


class Wish(NamedTuple):
    """A schedule in which no disjunct holds pays the `weight`, at this `priority`."""

    disjuncts: Disjunction
    name: str | None = None
    weight: Number = 1
    priority: int = 0
    line: int | None = None


class CostRecord(NamedTuple):
    """Every schedule pays the `total`, at this `priority`."""

    total: Sum
    name: str | None = None
    priority: int = 0
    line: int | None = None


def labels_of(records: Sequence[Wish] | Sequence[CostRecord]) -> list[str]:
    """Each one's name or, without one, its position among its kind: `#1` is the first."""
    taken = {each.name for each in records}
    labels = []
    for position, each in enumerate(records, 1):
        label = each.name or f"#{position}"
        while not each.name and label in taken:
            label = f"#{label}"
        labels.append(label)
    return labels
