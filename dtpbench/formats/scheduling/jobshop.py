"""Job-shop files: `JOBS MACHINES`, then a line of `machine duration` pairs for each job."""

from dtpbench.errors import InputError
from dtpbench.formats.rows import Row, ends_early, header_of, rows_of
from dtpbench.model.jobshop import Job, jobshop_problem
from dtpbench.model.numbers import Constant, exact
from dtpbench.model.problem import Problem


def parse(text: str, file: str, horizon: Constant | None = None) -> Problem:
    jobs, header, lines = read_jobs(text, file)
    # Outside the `try`: a bad horizon is no fault of the file.
    limit = None if horizon is None else exact(horizon)
    try:
        return jobshop_problem(jobs, limit, lines)
    except InputError as error:
        raise header.error(0, str(error)) from None


def read_jobs(text: str, file: str) -> tuple[list[Job], Row, list[int]]:
    """The jobs, the header, and each job's line."""
    rows = rows_of(text, file)
    header = header_of(rows, file, "JOBS MACHINES")
    job_count, machine_count = header.natural(0, "a count"), header.natural(1, "a count")
    # Collections of instances close each one with a rule of plus signs.
    body = [row for row in rows if row.text.strip().strip("+-=")]
    jobs = [_job(row, machine_count) for row in body[:job_count]]
    if len(body) < job_count:
        raise ends_early(header, 0, job_count, len(body), "jobs")
    if len(body) > job_count:
        raise body[job_count].error(0, f"the header promises {job_count} jobs; here is more")
    # Machines are only labels, so counting them from 1 changes nothing but their range.
    first = int(all(machine for job in jobs for machine, _ in job))
    for row, job in zip(body, jobs, strict=True):
        for step, (machine, _) in enumerate(job):
            if machine >= first + machine_count:
                raise row.expected(
                    2 * step, f"a machine from {first} to {first + machine_count - 1}"
                )
    return jobs, header, [row.line for row in body]


def _job(row: Row, machine_count: int) -> Job:
    if len(row.fields) != 2 * machine_count:
        position = min(len(row.fields), 2 * machine_count)
        raise row.expected(position, f"{machine_count} `machine duration` pairs, as in the header")
    job = []
    for position in range(0, len(row.fields), 2):
        machine, duration = row.natural(position, "a machine's number"), row.number(position + 1)
        if duration < 0:
            raise row.expected(position + 1, "a duration of zero or more")
        job.append((machine, duration))
    return job
