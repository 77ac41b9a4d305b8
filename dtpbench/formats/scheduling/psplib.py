"""PSPLIB's `.sm` and `.mm`: a few `name : count` lines, then tables under headings."""

import re
from collections.abc import Iterator

from dtpbench.errors import ParseError
from dtpbench.formats.rows import Row
from dtpbench.formats.scheduling.project import (
    Activity,
    capacities_in,
    check_number,
    mode_at,
    project_problem,
    successor_at,
)
from dtpbench.formats.scheduling.sheet import check_width
from dtpbench.model.problem import Problem

_HEADINGS = (
    "PROJECT INFORMATION",
    "PRECEDENCE RELATIONS",
    "REQUESTS/DURATIONS",
    "RESOURCE AVAILABILITIES",
)
_STARTS_A_NUMBER = re.compile(r"[-+]?[0-9]")


class _Table:
    """The rows of numbers under a heading."""

    def __init__(self, rows: list[Row], heading: str) -> None:
        words = _squeezed(heading)
        starts = [at for at, row in enumerate(rows) if _squeezed(row.text) == words]
        if not starts:
            raise rows[-1].error(
                len(rows[-1].fields), f"found no `{heading}`; is the file truncated?"
            )
        if len(starts) > 1:
            raise rows[starts[1]].error(0, f"here is a second `{heading}`")
        self._heading, self._last = heading, rows[starts[0]]
        self._rows = _numbers_under(rows[starts[0] + 1 :])

    def take(self, what: str) -> Row:
        if (row := next(self._rows, None)) is None:
            message = f"`{self._heading}` ends before {what}; is the file truncated?"
            raise self._last.error(len(self._last.fields), message)
        self._last = row
        return row

    def close(self) -> None:
        if extra := next(self._rows, None):
            raise extra.expected(0, f"the end of `{self._heading}`")


def read(rows: list[Row], file: str) -> Problem:
    if not (jobs := _setting(rows, "jobs")):
        raise ParseError("expected PSPLIB's line `jobs (incl. supersource/sink ): N`", file)
    _refuse_extras(rows)
    numbers = range(1, jobs[1] + 1)
    renewable, budgets = (
        found[1] if (found := _setting(rows, name)) else 0
        for name in ("-renewable", "-nonrenewable")
    )
    activities, mode_counts = {}, {}
    table = _Table(rows, _HEADINGS[1])
    for number in numbers:
        row = table.take(f"activity {number}")
        check_number(row, 0, "activity", number)
        mode_counts[number] = row.natural(1, "the number of modes")
        if not mode_counts[number]:
            raise row.expected(1, "at least one mode")
        count = row.natural(2, "the number of successors")
        check_width(row, 3 + count, f"{count} successors")
        activities[number] = Activity(row.line)
        activities[number].links += [
            (successor_at(row, 3 + at, numbers), None, row.line) for at in range(count)
        ]
    table.close()
    table = _Table(rows, _HEADINGS[2])
    for number, activity in activities.items():
        for mode in range(1, mode_counts[number] + 1):
            row = table.take(f"mode {mode} of activity {number}")
            # Only an activity's first row has to give its number.
            numbered = mode == 1 or len(row.fields) == 3 + renewable + budgets
            if numbered:
                check_number(row, 0, "activity", number)
            check_number(row, int(numbered), "mode", mode)
            activity.modes.append(mode_at(row, 1 + numbered, renewable + budgets))
            activity.line = row.line if mode == 1 else activity.line
    table.close()
    if not renewable + budgets:
        return project_problem(activities, [], jobs[0].line)
    table = _Table(rows, _HEADINGS[3])
    row = table.take("the capacities")
    table.close()
    return project_problem(activities, capacities_in(row, renewable + budgets), row.line, budgets)


def _refuse_extras(rows: list[Row]) -> None:
    if (found := _setting(rows, "projects")) and found[1] != 1:
        raise found[0].error(0, "several projects in one file are not supported")
    if (found := _setting(rows, "-doublyconstrained")) and found[1]:
        raise found[0].error(0, "doubly constrained resources are not supported")
    if any(_squeezed(row.text) == _squeezed(_HEADINGS[0]) for row in rows):
        project = _Table(rows, _HEADINGS[0]).take("the project")
        if project.natural(2, "a release date"):
            raise project.error(2, "a release date other than 0 is not supported")


def _setting(rows: list[Row], name: str) -> tuple[Row, int] | None:
    for row in rows:
        label, colon, _ = row.text.partition(":")
        if colon and _squeezed(label).startswith(name):
            spaced = row.text.replace(":", " ", 1)
            fields = Row(spaced.split(), spaced, row.line, row.file)
            return row, fields.natural(len(label.split()), "a count")
    return None


def _numbers_under(rows: list[Row]) -> Iterator[Row]:
    """Column titles are passed over. Once numbers begin, only a rule or a heading ends them."""
    begun, headings = False, set(map(_squeezed, _HEADINGS))
    for row in rows:
        if row.fields[0].startswith("**") or _squeezed(row.text) in headings:
            return
        if begun := begun or bool(_STARTS_A_NUMBER.match(row.fields[0])):
            yield row


def _squeezed(text: str) -> str:
    return "".join(text.split()).lower().rstrip(":")
