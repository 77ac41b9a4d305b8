"""Job shops: `JOBS MACHINES`, then a line of `machine duration` pairs for each job."""

from dtpbench.formats.rows import Row
from dtpbench.formats.scheduling import taillard
from dtpbench.formats.scheduling.sheet import Sheet, check_count, check_machines, naturals, quantity
from dtpbench.model.jobshop import Job, jobshop_problem
from dtpbench.model.problem import Problem

_END = ["-1", "-1"]


def read(sheet: Sheet) -> Problem:
    jobs = taillard.jobs_of(sheet) if taillard.has_layout(sheet) else jobs_of(sheet)
    rows = [row for row in sheet.body if not taillard.is_heading(row)]
    return jobshop_problem(jobs, None, [row.line for row in rows])


def is_classic(sheet: Sheet) -> bool:
    """Whether every job has as many operations as there are machines."""
    width = 2 * sheet.header.natural(1, "a count")
    return sheet.header.is_header() and all(len(row.fields) == width for row in sheet.body)


def jobs_of(sheet: Sheet) -> list[Job]:
    job_count, machine_count = sheet.counts("JOBS MACHINES")
    rows = sheet.body[:job_count]
    marked = any(row.fields[-2:] == _END for row in rows)
    jobs = [_job(_without_end(row) if marked else row) for row in rows]
    check_count(sheet.header, sheet.body, job_count, "jobs")
    if any(machine >= machine_count for job in jobs for machine, _ in job):
        places = zip(rows, jobs, strict=True)
        uses = [(op[0], row, 2 * step) for row, job in places for step, op in enumerate(job)]
        check_machines(uses, machine_count)
    if sheet.stops_short and len(jobs) > 1 and not marked:
        *others, last = map(len, jobs)
        if last < machine_count and all(length == machine_count for length in others):
            message = (
                f"the last job stops after {last} of {machine_count} operations; "
                "is the file truncated? If not, end it with a newline"
            )
            raise rows[-1].error(2 * last, message)
    return jobs


def _without_end(row: Row) -> Row:
    if row.fields[-2:] != _END:
        raise row.expected(len(row.fields), "`-1 -1`, which ends the other jobs")
    return Row(row.fields[:-2], row.text, row.line, row.file)


def _job(row: Row) -> Job:
    if (numbers := naturals(row)) and len(numbers) % 2 == 0:
        return list(zip(numbers[::2], numbers[1::2], strict=True))
    return [
        (row.natural(position, "a machine's number"), quantity(row, position + 1, "a duration"))
        for position in range(0, len(row.fields), 2)
    ]
