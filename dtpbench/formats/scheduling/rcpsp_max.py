"""`.sch`: each activity's successors and `[lags]`, each one's needs, then the capacities."""

from dtpbench.formats.rows import Row, ends_early
from dtpbench.formats.scheduling.project import (
    Activity,
    capacities_in,
    check_number,
    mode_at,
    project_problem,
    successor_at,
)
from dtpbench.formats.scheduling.sheet import Sheet, check_width
from dtpbench.model.literals import Bound, Constraint
from dtpbench.model.numbers import Number
from dtpbench.model.problem import Problem, stated


def read(sheet: Sheet) -> Problem:
    header, body, _ = sheet
    real, resources = sheet.counts("ACTIVITIES RESOURCES 0 0", most=4)
    for at, kind in zip(
        range(2, len(header.fields)), ("nonrenewable", "doubly constrained"), strict=False
    ):
        if header.natural(at, "a count"):
            raise header.error(at, f"{kind} resources are not supported with time lags")
    numbers = range(real + 2)
    links = [_links(row, number, numbers) for number, row in zip(numbers, body, strict=False)]
    activities = {}
    for number, row in zip(numbers, body[len(numbers) :], strict=False):
        check_number(row, 0, "activity", number)
        check_number(row, 1, "mode", 1)
        activities[number] = Activity(row.line, [mode_at(row, 2, resources)], links[number])
    if len(body) < (rows := 2 * len(numbers) + bool(resources)):
        raise ends_early(header, 0, rows, len(body), "rows")
    if len(body) > rows:
        raise body[rows].expected(0, "the end of the file")
    capacities = capacities_in(body[-1], resources) if resources else []
    problem = project_problem(activities, capacities, body[-1].line)
    # A lag back to the first dummy is a deadline, which must count from time 0.
    begins = Bound(stated(problem).tasks["a0"].start, None, 0)
    stated(problem).append(Constraint(((begins,),), "a0_at_zero", body[0].line))
    return problem


def _links(row: Row, number: int, numbers: range) -> list[tuple[int, Number | None, int]]:
    check_number(row, 0, "activity", number)
    if row.natural(1, "the number of modes") != 1:
        raise row.error(1, "multi-mode activities are not supported with time lags")
    count = row.natural(2, "the number of successors")
    check_width(row, 3 + 2 * count, f"{count} successors and their lags")
    bare = Row([field.strip("[]") for field in row.fields], row.text, row.line, row.file)
    links: list[tuple[int, Number | None, int]] = []
    for at in range(3, 3 + count):
        if row.fields[at + count] != f"[{bare.fields[at + count]}]":
            raise row.expected(at + count, "a lag in square brackets")
        links.append((successor_at(row, at, numbers), bare.number(at + count), row.line))
    return links
