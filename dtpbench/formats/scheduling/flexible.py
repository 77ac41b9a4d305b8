"""Flexible shops: `JOBS MACHINES [MEAN]`, then each job's operations, each with its choices."""

from dtpbench.formats.rows import Row, ends_early
from dtpbench.formats.scheduling.sheet import Cursor, Sheet, check_machines
from dtpbench.model.jobshop import domain_of
from dtpbench.model.literals import Bound, Constraint
from dtpbench.model.numbers import Number
from dtpbench.model.problem import Problem, stated
from dtpbench.model.tasks.declaring import declare_resource, declare_task

# Its line, and its choices of duration and resource.
Operation = tuple[int, list[tuple[Number, str]]]


def read(sheet: Sheet) -> Problem:
    job_count, machine_count = sheet.counts("JOBS MACHINES [MEAN]", most=3)
    # With a line to each job, a fault is reported on its own line.
    cursor = Cursor(sheet.body, wraps=len(sheet.body) > job_count)
    uses: list[tuple[int, Row, int]] = []
    jobs: list[list[Operation]] = []
    while cursor.begin():
        if len(jobs) == job_count:
            raise cursor.row.error(0, f"the header promises {job_count} jobs; here is more")
        length = cursor.natural("the number of operations")
        jobs.append([_operation(cursor, uses) for _ in range(length)])
        cursor.end(f"{length} operations")
    if len(jobs) < job_count:
        raise ends_early(sheet.header, 0, job_count, len(jobs), "jobs")
    check_machines(uses, machine_count)

    problem = Problem(domain_of(way[0] for job in jobs for _, ways in job for way in ways))
    statement = stated(problem)
    for machine in sorted({machine for machine, _, _ in uses}):
        declare_resource(statement, f"m{machine}", line=sheet.header.line)
    for number, job in enumerate(jobs):
        previous = None
        for step, (line, ways) in enumerate(job):
            task = declare_task(statement, problem.domain, f"j{number}_o{step}", ways, line=line)
            if previous:
                ready = Bound(previous.end, task.start, 0)
                statement.append(Constraint(((ready,),), f"{task.name}_ready", line))
            previous = task
    return problem


def is_job(row: Row) -> bool:
    """Whether the counts in a row lead exactly to its end."""
    fields, at, operations = row.fields, 1, 0
    while at < len(fields) and fields[at].isdecimal() and len(fields[at]) < 9:
        at, operations = at + 1 + 2 * int(fields[at]), operations + 1
    return at == len(fields) and fields[0] == str(operations)


def _operation(cursor: Cursor, uses: list[tuple[int, Row, int]]) -> Operation:
    if not (count := cursor.natural("the number of an operation's machines")):
        raise cursor.expected("at least one machine for the operation")
    line, ways = cursor.row.line, []
    for _ in range(count):
        machine = cursor.natural("a machine's number")
        uses.append((machine, cursor.row, cursor.position))
        ways.append((cursor.quantity("a duration"), f"m{machine}"))
    return line, ways
