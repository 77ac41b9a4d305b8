"""Tasks and resources as plain constraints.

Two tasks that cannot share a resource get a choice of order. Where some can, the load is counted
at the start of each task, because only there can it rise.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from dtpbench.errors import TooLarge
from dtpbench.model.expansion.counts import Define
from dtpbench.model.literals import (
    Bound,
    Constraint,
    Count,
    Disjunct,
    Disjunction,
    Flag,
    Literal,
    bound_from,
)
from dtpbench.model.numbers import Number
from dtpbench.model.records import MAKESPAN, Mode, ResourceRecord, TaskRecord
from dtpbench.model.statement import Statement
from dtpbench.support import limits

# About the most helpers that one task adds to the count at another's start.
_MOST_COST_OF_A_COUNT = 12


class Claim(NamedTuple):
    """A task's claim to an amount. It ends `length` after `end`, and is void if `unless` holds."""

    task: TaskRecord
    amount: Number
    end: str
    length: Number
    unless: Disjunction
    modes: Sequence[Mode]


class Demand(NamedTuple):
    """The claims on a resource that a constraint is about.

    Its last `ways_apart` disjuncts keep them from each other, or from a closed period. Or else it
    limits the load as the first one starts, and `running` says for each other that it is under way.
    """

    resource: ResourceRecord
    claims: Sequence[Claim]
    ways_apart: int = 0
    running: Sequence[Literal] = ()


# Each constraint comes with what it follows from.
Source = TaskRecord | Demand
Sourced = Iterator[tuple[Constraint, Source]]


def task_constraints(statement: Statement, define: Define) -> Sourced:
    """Raises `TooLarge` before it makes any."""
    uses = _uses(statement, define)
    _check_size(statement, uses)
    yield from frame_constraints(statement)
    for task in statement.tasks.values():
        if task.end is not None:
            yield from _mode_constraints(task, task.end, define)
    for resource in statement.resources.values():
        yield from _resource_constraints(resource, uses[resource.name], define)


def frame_constraints(statement: Statement) -> Sourced:
    """No task starts before 0, and no present one ends after the makespan."""
    framed = [task for task in statement.tasks.values() if task.end is not None]
    for task in framed:
        name, start, end, _, present, line = task
        yield Constraint(((Bound(None, start, 0),),), f"{name}_starts", line), task
        absent = ((Flag(present, False),),) if present else ()
        yield Constraint((*absent, (Bound(end, MAKESPAN, 0),)), f"{name}_done", line), task
    if framed and all(task.present for task in framed):
        yield Constraint(((Bound(None, MAKESPAN, 0),),), f"{MAKESPAN}_starts"), framed[0]


def _mode_constraints(task: TaskRecord, end: str, define: Define) -> Sourced:
    def lasts(least: Number, most: Number | None) -> Disjunct:
        at_least = Bound(task.start, end, -least)
        return (at_least,) if most is None else (at_least, Bound(end, task.start, most))

    ways = [(_chosen(task, mode), lasts(mode.least, mode.most)) for mode in task.modes]
    if task.present:
        ways.append((Flag(task.present, False), lasts(0, None)))
    disjuncts = tuple(bounds if flag is None else (flag, *bounds) for flag, bounds in ways)
    yield Constraint(disjuncts, f"{task.name}_takes", task.line), task
    if len(task.modes) > 1:
        flags = tuple(flag for flag, _ in ways if flag)
        one = define(Count(flags, (1,) * len(flags), "<=", 1))
        yield Constraint(((one,),), f"{task.name}_mode", task.line), task


def _chosen(task: TaskRecord, mode: Mode) -> Flag | None:
    return Flag(flag) if (flag := mode.flag or task.present) else None


def _uses(statement: Statement, define: Define) -> dict[str, list[Claim]]:
    uses = defaultdict(list)
    for task in statement.tasks.values():
        claims = defaultdict(list)
        for mode in task.modes:
            for claim in mode.uses if mode.most != 0 else ():
                claims[claim].append(mode)
        for (resource, amount), modes in claims.items():
            flags = tuple((flag,) for mode in modes if (flag := _chosen(task, mode)))
            unless: Disjunction = ()
            if flags and (task.present or len(modes) < len(task.modes)):
                unless = (((flags[0][0] if len(flags) == 1 else define(flags)).negated(),),)
            if any(mode.least == 0 for mode in modes):
                unless += ((Bound(task.end, task.start, 0),),)
            length = 0 if task.end else modes[0].least
            uses[resource].append(
                Claim(task, amount, task.end or task.start, length, unless, modes)
            )
    return uses


def _is_shared(resource: ResourceRecord, uses: list[Claim]) -> bool:
    return len(uses) > 2 and sum(sorted(use.amount for use in uses)[:2]) <= resource.capacity


def _check_size(statement: Statement, uses: dict[str, list[Claim]]) -> None:
    size = 0
    for resource in statement.resources.values():
        own = uses[resource.name]
        size += len(own) * len(resource.closed)
        if resource.capacity < sum(use.amount for use in own):
            at_once = resource.capacity // min(use.amount for use in own)
            cost = 2 * min(at_once, _MOST_COST_OF_A_COUNT) if _is_shared(resource, own) else 1
            size += cost * len(own) * (len(own) - 1) // 2
    if size > limits.MAX_EXPANSION:
        raise TooLarge(
            f"the resources would expand into about {size:,} constraints, over the limit of "
            f"{limits.MAX_EXPANSION:,}; cdcl and cpsat take them as stated, and so does a .dtp file"
        )


def _resource_constraints(resource: ResourceRecord, uses: list[Claim], define: Define) -> Sourced:
    name, capacity = resource.name, resource.capacity
    for use in uses:
        task, amount, end, length, unless, _ = use
        if amount > capacity:
            yield (
                Constraint(unless, f"{name}_{task.name}_fits", task.line),
                Demand(resource, (use,)),
            )
        for number, (begin, finish) in enumerate(resource.closed, 1):
            outside = ((Bound(end, None, begin - length),), (Bound(None, task.start, -finish),))
            label = f"{name}_{task.name}_closed{number}"
            yield Constraint(unless + outside, label, task.line), Demand(resource, (use,), 2)
    for a, b in combinations(uses, 2) if capacity < sum(use.amount for use in uses) else ():
        if a.amount + b.amount > capacity and a.task is not b.task:
            either_order = ((_before(a, b, resource),), (_before(b, a, resource),))
            label = f"{name}_{a.task.name}_{b.task.name}"
            apart = Constraint(a.unless + b.unless + either_order, label, a.task.line)
            yield apart, Demand(resource, (a, b), 2)
    if _is_shared(resource, uses):
        for use in uses:
            yield from _load_at_start(use, resource, uses, define)


def _before(a: Claim, b: Claim, resource: ResourceRecord) -> Bound:
    gap = a.length + resource.gap(a.task.name, b.task.name)
    return bound_from((a.end, b.task.start, -gap, False))


def _load_at_start(
    use: Claim, resource: ResourceRecord, uses: list[Claim], define: Define
) -> Sourced:
    room = resource.capacity - use.amount
    others = [each for each in uses if each.task is not use.task and each.amount <= room]
    if sum(each.amount for each in others) <= max(room, 0):
        return
    running = []
    for each in others:
        later = Bound(use.task.start, each.task.start, 0, True)
        running.append(define((*each.unless, (later,), (_before(each, use, resource),))).negated())
    load = Count(tuple(running), tuple(each.amount for each in others), "<=", room)
    label = f"{resource.name}_{use.task.name}_load"
    fits = Constraint((*use.unless, (define(load),)), label, use.task.line)
    yield fits, Demand(resource, (use, *others), running=running)
