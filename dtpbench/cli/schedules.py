"""A schedule's tasks as `solve` and `minimize` print them, and as they are read back."""

from collections.abc import Callable, Iterator

from dtpbench.formats.solution import json_value, read_solution, schedule_lines
from dtpbench.model.notation import name_text
from dtpbench.model.numbers import Number, decimal_text, simplest
from dtpbench.model.problem import Problem, stated
from dtpbench.model.values import Model
from dtpbench.support.display import printable

_Placed = tuple[str, Number | None, Number | None, dict[str, Number]]
_WIDEST_COLUMN = 32


def json_tasks(problem: Problem, model: Model | None) -> dict[str, object]:
    """The key `tasks`, if the problem has any."""
    if not stated(problem).tasks:
        return {}
    if model is None:
        return {"tasks": None}
    tasks = [
        {
            "name": name,
            "start": json_value(start),
            "end": json_value(end),
            "uses": {resource: json_value(amount) for resource, amount in uses.items()},
        }
        for name, start, end, uses in _placed(problem, model)
    ]
    return {"tasks": tasks}


def text_lines(
    problem: Problem, model: Model | None, values: Callable[[Model], Iterator[str]] = schedule_lines
) -> Iterator[str]:
    """A table of the tasks in comments, then the values but for the modes not chosen."""
    if model is None:
        return
    # Programs read a job shop's output line by line, so it has no table.
    if stated(problem).tasks and stated(problem).pairs_at is None:
        yield from _table(problem, model)
    modes = set(_mode_flags(problem))
    yield from values({name: each for name, each in model.items() if each or name not in modes})


def account_lines(broken: list[str], costs: dict[str, Number]) -> Iterator[str]:
    """The broken wishes and the costs' values, in comments."""
    yield from (f"# broken: {printable(name)}" for name in broken)
    yield from (f"# cost {printable(name)}: {decimal_text(each)}" for name, each in costs.items())


def read_schedule(problem: Problem, path: str) -> Model:
    """A mode that is left out is not chosen."""
    return {**dict.fromkeys(_mode_flags(problem), False), **read_solution(path)}


def _mode_flags(problem: Problem) -> Iterator[str]:
    tasks = stated(problem).tasks.values()
    return (mode.flag for task in tasks for mode in task.modes if mode.flag)


def _placed(problem: Problem, model: Model) -> Iterator[_Placed]:
    for task in stated(problem).tasks.values():
        if (mode := task.mode_in(model)) is None:
            yield task.name, None, None, {}
            continue
        start, end = task.span_in(model)
        holds = start < end or task.end is None
        yield task.name, start, simplest(end), dict(mode.uses) if holds else {}


def _table(problem: Problem, model: Model) -> Iterator[str]:
    rows = [("task", "start", "end", "uses")]
    placed = sorted(_placed(problem, model), key=lambda each: (each[1] is None, each[1] or 0))
    for name, start, end, uses in placed:
        begins, ends = ("-" if time is None else decimal_text(time) for time in (start, end))
        held = (f"{decimal_text(n)} " * (n != 1) + name_text(each) for each, n in uses.items())
        rows.append((name_text(name), begins, ends, "absent" if end is None else ", ".join(held)))
    a, b, c = (min(_WIDEST_COLUMN, max(len(row[at]) for row in rows)) for at in range(3))
    for name, begins, ends, text in rows:
        yield f"# {name:{a}}  {begins:>{b}}  {ends:>{c}}  {text}".rstrip()
