"""The choices that a schedule made, as bounds. Any times that obey them are a schedule too."""

from bisect import bisect_right
from collections import defaultdict, deque
from collections.abc import Iterator, Mapping
from heapq import heappop, heappush
from typing import Any, NamedTuple

from dtpbench.checking.verifier import Valuation
from dtpbench.model.literals import Bound, Count, Flag, Literal
from dtpbench.model.numbers import Number
from dtpbench.model.records import MAKESPAN, ResourceRecord, TaskRecord
from dtpbench.model.statement import Statement


def kept_bounds(statement: Statement, model: Mapping[str, Any]) -> Iterator[Bound]:
    """Bounds that hold in the model and, with its flags, imply the whole problem."""
    yield from _constraint_bounds(statement, model)
    holds = defaultdict(list)
    for task in statement.tasks.values():
        mode = task.mode_in(model)
        start, end = task.span_in(model)
        if task.end is not None:
            least, most, uses, _ = mode or (0, None, (), None)
            yield Bound(None, task.start, 0)
            yield Bound(task.start, task.end, -least)
            yield Bound(task.end if mode else None, MAKESPAN, 0)
            # A task of no length has no place on its resources to grow in.
            if (most := 0 if uses and start == end else most) is not None:
                yield Bound(task.end, task.start, most)
        for name, amount in mode.uses if mode and start < end else ():
            holds[name].append(_Hold(start, end, amount, task))
    for name, own in holds.items():
        own.sort(key=lambda hold: hold.start)
        yield from _chains(statement.resources[name], own)
        yield from _sides(statement.resources[name], own)


def _constraint_bounds(statement: Statement, model: Mapping[str, Any]) -> Iterator[Bound]:
    valuation = Valuation(statement, model)
    satisfied = valuation.satisfied_disjunct
    pending: list[Literal] = []
    for constraint in statement.constraints:
        pending += satisfied(constraint.disjuncts) or ()
    opened: set[Flag] = set()
    for literal in pending:
        if isinstance(literal, Bound):
            yield literal
        elif isinstance(literal.name, int) and literal not in opened:
            opened.add(literal)
            body = statement.definitions[literal.name]
            if isinstance(body, Count):
                pending += _needed_literals(body, valuation)
            elif literal.value:
                pending += satisfied(body) or ()
            else:
                pending += [
                    next(each for each in disjunct if not valuation.holds(each)).negated()
                    for disjunct in body
                ]


def _needed_literals(count: Count, valuation: Valuation) -> Iterator[Literal]:
    """Lets go of each literal in turn, if no total that is then possible changes the verdict."""
    terms = [
        (each, -weight) if valuation.holds(each) else (each.negated(), weight)
        for each, weight in zip(count.literals, count.weights, strict=True)
    ]
    weighed = zip(count.literals, count.weights, strict=True)
    low = high = sum(weight for each, weight in weighed if valuation.holds(each))
    verdict = count.allows(low)
    for literal, change in terms:
        if isinstance(literal, Flag) and isinstance(literal.name, str):
            continue
        least, most = low + min(change, 0), high + max(change, 0)
        nearest = min(max(least, count.limit), most)
        if all(count.allows(total) == verdict for total in (least, nearest, most)):
            low, high = least, most
        else:
            yield literal


class _Hold(NamedTuple):
    start: Number
    end: Number
    amount: Number
    task: TaskRecord


def _ends_by(task: TaskRecord, point: str | None, offset: Number) -> Bound:
    length = 0 if task.end else task.modes[0].least
    return Bound(task.end or task.start, point, offset - length)


def _chains(resource: ResourceRecord, holds: list[_Hold]) -> Iterator[Bound]:
    """Each task takes over the capacity that has been free longest, and waits for who had it."""
    free: deque[tuple[Number, TaskRecord | None]] = deque([(resource.capacity, None)])
    running: list[tuple[Number, int]] = []
    for number, (start, end, amount, task) in enumerate(holds):
        while running and running[0][0] <= start:
            done = holds[heappop(running)[1]]
            free.append((done.amount, done.task))
        heappush(running, (end, number))
        while amount > 0:
            share, last = free.popleft()
            if last:
                yield _ends_by(last, task.start, -resource.gap(last.name, task.name))
            if (amount := amount - share) < 0:
                free.appendleft((-amount, last))
    by_name = {hold.task.name: hold for hold in holds} if resource.changeovers else {}
    for (first, second), gap in (resource.changeovers or {}).items():
        a, b = by_name.get(first), by_name.get(second)
        if a and b and a.start < b.start:
            yield _ends_by(a.task, b.task.start, -gap)


def _sides(resource: ResourceRecord, holds: list[_Hold]) -> Iterator[Bound]:
    """Each task stays between the same two closed periods."""
    closed = resource.closed
    for start, _, _, task in holds if closed else ():
        if past := bisect_right(closed, start, key=lambda period: period[1]):
            yield Bound(None, task.start, -closed[past - 1][1])
        if past < len(closed):
            yield _ends_by(task, None, closed[past][0])
