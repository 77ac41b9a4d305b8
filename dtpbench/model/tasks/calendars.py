"""Gives a resource its opening hours.

A resource has only so many closed periods, and past the last it would be open for good. So a
calendar has an end, and brings the constraint that the plan is over by then.
"""

from collections.abc import Iterable
from datetime import date, datetime, time

from dtpbench.errors import InputError, excerpt
from dtpbench.model.literals import Bound, Constraint
from dtpbench.model.numbers import Number
from dtpbench.model.records import MAKESPAN, Calendar, ResourceRecord
from dtpbench.model.statement import Statement
from dtpbench.model.timing.clock import Clock, time_of
from dtpbench.model.timing.hours import ALWAYS, Hours, default_end
from dtpbench.model.timing.values import native


def calendar_of(
    clock: Clock | None,
    closed: tuple[tuple[Number, Number], ...],
    hours: str | None,
    holidays: Iterable[object],
    until: object,
) -> Calendar | None:
    listed = [holidays] if isinstance(holidays, str | date) else holidays
    days = tuple(sorted({_day(each) for each in listed}))
    if hours is None and not days:
        if until is not None:
            raise InputError("`until` ends its hours and holidays, but it has none")
        return None
    if clock is None:
        raise InputError("hours and holidays need a clock with an origin")
    text = ALWAYS if hours is None else hours
    opening = Hours(text)
    end = default_end(opening, clock) if until is None else time_of(until, clock)
    return Calendar(text, days, max(0, end), closed)


def _day(value: object) -> date:
    day = native(value)
    if isinstance(day, datetime) and day.time() == time():
        return day.date()
    if type(day) is not date:
        raise TypeError(f"expected a holiday such as date(2027, 3, 8), found {value!r:.80}")
    return day


def calendar_ends(statement: Statement) -> set[str]:
    """The names of the constraints that calendars bring."""
    return {f"{name}.until" for name, each in statement.resources.items() if each.calendar}


def require_end(statement: Statement, resource: ResourceRecord) -> None:
    """Add the constraint, unless it is there: a written file has it in its old place."""
    if resource.calendar is None:
        return
    bound = Bound(MAKESPAN, None, resource.calendar.until)
    end = Constraint(((bound,),), name := f"{resource.name}.until", resource.line)
    if name not in statement.constraint_names:
        statement.declare_point(MAKESPAN)
        statement.append(end)
    elif not any(each[:2] == end[:2] for each in statement.constraints):
        raise InputError(f"the constraint {excerpt(name)} differs from the resource's `until`")
