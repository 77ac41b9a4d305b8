"""What brute force knows of tasks: the ways to do each, and the ways out of a clash.

It is written from the rules of the model alone, apart from the expansion and from the verifier.
"""

from collections.abc import Iterator
from itertools import permutations
from typing import NamedTuple

from dtpbench.model.literals import Bound, Disjunction, Flag, Literal
from dtpbench.model.numbers import Number
from dtpbench.model.records import MAKESPAN, ResourceRecord, TaskRecord
from dtpbench.model.statement import Statement
from dtpbench.model.values import Model


class _Hold(NamedTuple):
    task: TaskRecord
    start: Number
    end: Number
    amount: Number

    def ends_by(self, point: str | None, offset: Number) -> tuple[Bound]:
        task = self.task
        length = 0 if task.end else task.modes[0].least
        return (Bound(task.end or task.start, point, offset - length),)

    def vanishes(self) -> tuple[Bound]:
        return self.ends_by(self.task.start, 0)


def ways_to_do(statement: Statement) -> Iterator[Disjunction]:
    for task in statement.tasks.values():
        if task.end is None:
            continue
        yield ((Bound(None, task.start, 0), Bound(None, MAKESPAN, 0)),)
        ways = []
        for mode in [*task.modes, *[None] * bool(task.present)]:
            way: list[Literal] = [Flag(m.flag, m is mode) for m in task.modes if m.flag]
            if task.present:
                way.append(Flag(task.present, mode is not None))
            way.append(Bound(task.start, task.end, -mode.least if mode else 0))
            if mode:
                way.append(Bound(task.end, MAKESPAN, 0))
            if mode and mode.most is not None:
                way.append(Bound(task.end, task.start, mode.most))
            ways.append(tuple(way))
        yield tuple(ways)


def ways_out(statement: Statement, model: Model) -> Disjunction | None:
    """Options of which the model meets none, and each solution in the same modes meets one.

    `None` if the model has no clash.
    """
    holds: dict[str, list[_Hold]] = {name: [] for name in statement.resources}
    for task in statement.tasks.values():
        mode, (start, end) = task.mode_in(model), task.span_in(model)
        for name, amount in mode.uses if mode and start < end else ():
            holds[name].append(_Hold(task, start, end, amount))
    clashes = (_clashes(statement.resources[name], own) for name, own in holds.items())
    return next((clash for each in clashes for clash in each), None)


def _clashes(resource: ResourceRecord, holds: list[_Hold]) -> Iterator[Disjunction]:
    def apart(crowd: list[_Hold]) -> Disjunction:
        """Periods that meet in pairs share an instant, so some two must not meet."""
        orders = (
            a.ends_by(b.task.start, -resource.gap(a.task.name, b.task.name))
            for a, b in permutations(crowd, 2)
        )
        return (*orders, *(hold.vanishes() for hold in crowd))

    largest_first = sorted(holds, key=lambda hold: -hold.amount)
    for hold in holds:
        for begin, end in resource.closed:
            if hold.start < end and begin < hold.end:
                yield (
                    hold.ends_by(None, begin),
                    (Bound(None, hold.task.start, -end),),
                    hold.vanishes(),
                )
        crowd: list[_Hold] = []
        for other in largest_first:
            if other.start <= hold.start < other.end:
                crowd.append(other)
                if sum(each.amount for each in crowd) > resource.capacity:
                    yield apart(crowd)
    for a, b in permutations(holds, 2) if resource.has_changeovers else ():
        if a.end <= b.start < a.end + resource.gap(a.task.name, b.task.name):
            yield apart([a, b])
