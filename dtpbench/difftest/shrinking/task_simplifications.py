"""The ways to make tasks, resources and counts simpler."""

from collections.abc import Container, Iterator
from dataclasses import replace
from functools import partial
from itertools import product

from dtpbench.difftest.judging.edits import is_edit_sequence
from dtpbench.difftest.making.rewriting import (
    amounts_of,
    constraints_of,
    counts_of,
    map_amounts,
    map_bounds,
    map_literals,
    names_of,
    plain,
    with_limit,
    with_tasks,
)
from dtpbench.difftest.shrinking.simplifications import (
    Moves,
    evaluated,
    scalings,
    simpler_numbers,
    spans,
)
from dtpbench.model.literals import Bound, Count, Flag, Literal, names_in
from dtpbench.model.numbers import Number
from dtpbench.model.problem import Problem, stated, with_constraints
from dtpbench.model.records import MAKESPAN, Mode, ResourceRecord, TaskRecord

_ALWAYS = Bound(None, None, 0)
_MOST_TASKS_TO_EXPAND = 8


def fewer_tasks(problem: Problem) -> Moves:
    """Drop tasks, with or without the constraints on them."""
    tasks = list(stated(problem).tasks.values())

    def without(start: int, stop: int, wholly: bool) -> Problem:
        gone = {name for task in tasks[start:stop] for name in names_of(task) if wholly}
        kept = [each for each in constraints_of(problem) if gone.isdisjoint(names_in(each[0]))]
        return with_tasks(with_constraints(problem, kept), tasks[:start] + tasks[stop:])

    for start, stop in spans(len(tasks)):
        yield from (partial(without, start, stop, wholly) for wholly in (True, False))


def less_work(problem: Problem) -> Moves:
    """Shorten a task and bring deadlines forward as much, so that a tight case stays tight."""
    tasks = stated(problem).tasks

    def shortened(task: TaskRecord, by: Number, due: Container[str | None]) -> Problem:
        def sooner(bound: Bound) -> Bound:
            is_deadline = bound.y is None and bound.x in due
            return with_limit(bound, bound.limit - by * is_deadline)

        modes = [m._replace(least=m.least - by, most=m.most and m.most - by) for m in task.modes]
        rest = (tasks | {task.name: task._replace(modes=tuple(modes))}).values()
        return with_tasks(map_bounds(problem, sooner), rest)

    for task in tasks.values():
        least = min(mode.least for mode in task.modes)
        for left, due in product((0, 1, least // 2), ({MAKESPAN}, stated(problem).points)):
            if left < least:
                yield partial(shortened, task, least - left, due)


def simpler_tasks(problem: Problem) -> Moves:
    for task in stated(problem).tasks.values():
        if task.present:
            yield partial(_with_task, problem, task._replace(present=None))
        for at, mode in enumerate(task.modes):
            before, after = task.modes[:at], task.modes[at + 1 :]
            options = [()] * (len(task.modes) > 1) + [(each,) for each in _simpler_modes(mode)]
            for option in options:
                yield partial(_with_task, problem, task._replace(modes=(*before, *option, *after)))


def simpler_resources(problem: Problem) -> Moves:
    resources, tasks = stated(problem).resources, stated(problem).tasks.values()
    used = {name for task in tasks for mode in task.modes for name, _ in mode.uses}
    for name, resource in resources.items():
        if name not in used:
            yield partial(
                with_tasks, problem, None, [r for r in resources.values() if r[0] != name]
            )
        for simpler in _simpler_resources(resource):
            yield partial(with_tasks, problem, None, (resources | {name: simpler}).values())
    if amounts := amounts_of(problem):
        yield from (partial(map_amounts, problem, change) for change in scalings(amounts))


def simpler_counts(problem: Problem) -> Moves:
    def replaced(helper: int, count: Count) -> Problem:
        other = with_constraints(problem, constraints_of(problem))
        stated(other).definitions[helper] = count
        return evaluated(other, {})

    for helper, count in enumerate(stated(problem).definitions):
        if isinstance(count, Count):
            yield from (partial(replaced, helper, each) for each in _simpler_counts(count))


def expansion(problem: Problem) -> Moves:
    """A fault that outlives this is not about tasks or counts."""
    tasks = len(stated(problem).tasks)
    small = tasks <= _MOST_TASKS_TO_EXPAND and not (tasks and is_edit_sequence(problem))
    if small and (tasks or counts_of(problem)):
        yield partial(plain, problem)


def _with_task(problem: Problem, task: TaskRecord) -> Problem:
    """Each flag that the task loses or renumbers gives way to what it now means."""
    tasks = stated(problem).tasks
    other = with_tasks(problem, (tasks | {task.name: task}).values())
    old, new = tasks[task.name], stated(other).tasks[task.name]
    present: Literal = Flag(new.present) if new.present else _ALWAYS
    meanings: dict[object, Literal] = {mode.flag: _ALWAYS.negated() for mode in old.modes}
    for before, after in zip(task.modes, new.modes, strict=True):
        meanings[before.flag] = Flag(after.flag) if after.flag else present
    meanings[old.present] = present

    def meant(literal: Literal) -> Literal:
        if isinstance(literal, Bound) or literal.name not in meanings:
            return literal
        return meanings[literal.name] if literal.value else meanings[literal.name].negated()

    return evaluated(map_literals(other, meant), {})


def _simpler_modes(mode: Mode) -> Iterator[Mode]:
    least, most, uses, _ = mode
    for at, (name, amount) in enumerate(uses):
        for smaller in simpler_numbers(amount):
            yield mode._replace(uses=(*uses[:at], (name, smaller), *uses[at + 1 :]))
    for length in (least, *simpler_numbers(least), *([most] if most else [])):
        yield mode._replace(least=length, most=length)
    if most != least:
        yield from (mode._replace(least=each) for each in simpler_numbers(least))
        yield from (mode._replace(most=each) for each in simpler_numbers(most or 0))


def _simpler_resources(resource: ResourceRecord) -> Iterator[ResourceRecord]:
    closed, listed = resource.closed, list((resource.changeovers or {}).items())
    for start, stop in spans(len(closed)):
        yield resource._replace(closed=closed[:start] + closed[stop:])
    for start, stop in spans(len(listed)):
        yield resource._replace(changeovers=dict(listed[:start] + listed[stop:]))
    yield from (resource._replace(capacity=each) for each in simpler_numbers(resource.capacity))
    yield from (resource._replace(changeover=each) for each in simpler_numbers(resource.changeover))
    for pair, gap in listed:
        for smaller in simpler_numbers(gap):
            yield resource._replace(changeovers=dict(listed) | {pair: smaller})
    for at, (begin, end) in enumerate(closed):
        periods = [(each, end) for each in simpler_numbers(begin)]
        for period in periods + [(begin, each) for each in simpler_numbers(end)]:
            yield resource._replace(closed=(*closed[:at], period, *closed[at + 1 :]))


def _simpler_counts(count: Count) -> Iterator[Count]:
    literals, weights = count.literals, count.weights
    for at, weight in enumerate(weights):
        rest = literals[:at] + literals[at + 1 :], weights[:at] + weights[at + 1 :]
        yield from (Count(*rest, count.relation, count.limit - held) for held in (0, weight))
        for smaller in simpler_numbers(weight):
            yield replace(count, weights=(*weights[:at], smaller, *weights[at + 1 :]))
    yield from (replace(count, limit=limit) for limit in simpler_numbers(count.limit))
