"""What a schedule costs, worked out from the wishes and costs as they were stated."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from dtpbench.checking.verifier import Valuation
from dtpbench.model.numbers import Number, simplest
from dtpbench.model.records import labels_of
from dtpbench.model.statement import Statement


class Account(NamedTuple):
    """The broken wishes, the value of each cost, and each priority's total, the highest first."""

    broken: list[str]
    costs: dict[str, Number]
    totals: list[Number]


def account_of(statement: Statement, model: Mapping[str, Any]) -> Account:
    """The model must have a value for every point and flag."""
    totals: dict[int, Number] = dict.fromkeys(statement.priorities(), 0)
    broken, costs = [], {}
    if statement.wishes:
        satisfied_disjunct = Valuation(statement, model).satisfied_disjunct
        for label, wish in zip(labels_of(statement.wishes), statement.wishes, strict=True):
            if satisfied_disjunct(wish.disjuncts) is None:
                broken.append(label)
                totals[wish.priority] += wish.weight
    for label, cost in zip(labels_of(statement.costs), statement.costs, strict=True):
        costs[label] = cost.total.value(model)
        totals[cost.priority] += costs[label]
    return Account(broken, costs, list(map(simplest, totals.values())))
