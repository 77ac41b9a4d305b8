"""What a problem's numbers mean in dates and hours. Solvers see only the numbers."""

from collections.abc import Mapping
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta
from fractions import Fraction
from typing import Any, NamedTuple

from dtpbench.errors import InputError
from dtpbench.model.numbers import Constant, Number, decimal_text, divide, exact
from dtpbench.model.timing.text import (
    DAY,
    MICROSECOND,
    MINUTE,
    at_midnight,
    date_text,
    duration_text,
    existing,
    hour_text,
    unambiguous,
)
from dtpbench.model.timing.values import Moment, Timed, in_known_zone, is_timed, native, with_room

# What a user may give in the place of a time or a duration.
Time = Constant | Timed
# Stands for the first day of a clock that has no dates.
_SOME_DAY = date(2001, 1, 1)


class Clock(NamedTuple):
    """The number `n` is `n` steps of elapsed time after the origin, whatever local time does."""

    origin: datetime
    step: timedelta
    dated: bool = True

    @property
    def midnight(self) -> datetime:
        """The start of the origin's day, without a zone."""
        return at_midnight(self.origin.date())

    def steps_in(self, length: timedelta) -> int:
        steps, rest = divmod(length, self.step)
        if rest:
            raise InputError(
                f"{duration_text(length)} falls between two steps of {duration_text(self.step)}"
            )
        return steps

    def steps_to(self, moment: Moment) -> int:
        """A date is its midnight, and a time of day is on the origin's day."""
        if isinstance(moment, time):
            zone = moment.tzinfo or self.origin.tzinfo
            return self._steps_to(datetime.combine(self.origin.date(), moment, zone))
        if not self.dated:
            raise InputError(f"{moment} is a date, but the clock's origin has none")
        if not isinstance(moment, datetime):
            moment = at_midnight(moment).replace(tzinfo=self.origin.tzinfo)
        return self._steps_to(moment)

    def _steps_to(self, moment: datetime) -> int:
        if (moment.tzinfo is None) != (self.origin.tzinfo is None):
            has, other = ("a", "none") if moment.tzinfo else ("no", "one")
            raise InputError(
                f"{date_text(moment, True)} has {has} time zone, but the clock's origin has "
                f"{other}; naive and zoned times do not mix"
            )
        steps, rest = divmod(self.elapsed(existing(moment)), self.step)
        if rest:
            shown = date_text(moment) if self.dated else hour_text(moment - self.midnight)
            raise InputError(
                f"{shown} falls between two steps of {duration_text(self.step)}, "
                f"{time_text(steps, self)} and {time_text(steps + 1, self)}"
            )
        return steps

    def steps_to_written(self, written: date | timedelta) -> int:
        """Of a time in a file: a date, or the time since the first midnight. Both are local."""
        if isinstance(written, timedelta):
            if written > datetime.max - self.midnight:
                raise InputError(f"{hour_text(written)} is beyond the year 9999")
            local = (self.midnight + written).replace(tzinfo=self.origin.tzinfo)
            return self._steps_to(unambiguous(local))
        if isinstance(written, datetime) and written.tzinfo is None:
            written = unambiguous(written.replace(tzinfo=self.origin.tzinfo))
        return self.steps_to(written)

    def elapsed(self, moment: datetime) -> timedelta:
        # Python subtracts two times of one zone as the wall clock shows them.
        origin, none = self.origin, timedelta()
        on_the_wall = moment.replace(tzinfo=None) - origin.replace(tzinfo=None)
        return on_the_wall - (moment.utcoffset() or none) + (origin.utcoffset() or none)

    def recounted(self, model: Mapping[Any, Any], old: "Clock") -> Mapping[Any, Any]:
        """A schedule whose numbers are of an `old` clock, in numbers of this one."""
        if (old.dated, old.origin.tzinfo is None) != (self.dated, self.origin.tzinfo is None):
            raise InputError(
                f"the schedule has `{old}` and the problem `{self}`; their times do not mix"
            )
        shift = self.elapsed(old.origin) // MICROSECOND
        was, step = old.step // MICROSECOND, self.step // MICROSECOND
        if not shift and was == step:
            return model
        return {
            name: divide(shift + value * was, step) if type(value) in (int, Fraction) else value
            for name, value in model.items()
        }

    def length_of(self, steps: Number | float) -> timedelta:
        """To the nearest microsecond. Raises `OverflowError`."""
        return round(steps * (self.step // MICROSECOND)) * MICROSECOND

    def moment_at(self, steps: Number | float) -> datetime:
        """Raises `OverflowError`."""
        if (zone := self.origin.tzinfo) is None:
            return self.origin + self.length_of(steps)
        return (self.origin.astimezone(UTC) + self.length_of(steps)).astimezone(zone)

    def value_at(self, steps: Number) -> datetime | timedelta:
        """What a user is given: without dates, the time since the first midnight."""
        try:
            return self.moment_at(steps) if self.dated else self.moment_at(steps) - self.midnight
        except OverflowError:
            raise InputError(f"step {decimal_text(steps)} is beyond the years 1 to 9999") from None

    def origin_text(self) -> str:
        if not self.dated:
            return hour_text(self.origin - self.midnight)
        zone = getattr(self.origin.tzinfo, "key", None)
        return f"{date_text(self.origin)} {zone}" if zone else date_text(self.origin, True)

    def __str__(self) -> str:
        return f"clock {self.origin_text()} step {duration_text(self.step)}"


def clock_from(origin: object, step: object) -> Clock | None:
    """A problem's clock, if it is given either."""
    if origin is None and step is None:
        return None
    length = MINUTE if step is None else native(step)
    if not isinstance(length, timedelta):
        raise TypeError(f"expected a step such as timedelta(minutes=5), found {step!r:.80}")
    if length <= timedelta():
        raise InputError(f"a step must be above zero, found {duration_text(length)}")
    first = time() if origin is None else native(origin)
    if isinstance(first, time) and first.tzinfo is None:
        return Clock(datetime.combine(_SOME_DAY, first), length, dated=False)
    if not isinstance(first, date):
        raise TypeError(f"expected an origin such as datetime(2027, 3, 1), found {origin!r:.80}")
    return Clock(in_known_zone(existing(with_room(at_midnight(first)))), length)


def time_of(value: object, clock: Clock | None) -> Number:
    """A user's number, date or duration as a number."""
    if type(value) is int:
        return value
    if clock is None and is_timed(value):
        raise TypeError(
            f"expected a number, found the duration or time {value}; divide it by your unit, "
            "or give the problem a clock: Problem(origin=..., step=...)"
        )
    if clock is None or (timed := native(value)) is None:
        return exact(value)
    return clock.steps_in(timed) if isinstance(timed, timedelta) else clock.steps_to(timed)


def length_of(value: object, clock: Clock | None) -> Number:
    """As `time_of`, where only a duration makes sense."""
    if clock and isinstance(native(value), Moment):
        raise TypeError(f"expected a duration, found the time {value}")
    return time_of(value, clock)


def time_text(value: Number, clock: Clock | None) -> str:
    """Text that reads back exactly, so a number where no date would."""
    if clock and value.denominator == 1:
        with suppress(OverflowError):
            moment = clock.moment_at(value)
            if clock.dated:
                return date_text(moment)
            if clock.origin == clock.midnight and not clock.step % DAY:
                return span_text(value, clock)
            if moment >= clock.midnight:
                return hour_text(moment - clock.midnight)
    return decimal_text(value)


def span_text(value: Number, clock: Clock | None) -> str:
    if clock and value.denominator == 1:
        with suppress(OverflowError):
            return duration_text(clock.length_of(value))
    return decimal_text(value)


def measured_text(value: Number, clock: Clock | None, measure: str) -> str:
    """Of a "time", a "duration", or else a plain number."""
    return (
        time_text(value, clock)
        if measure == "time"
        else span_text(value, clock if measure else None)
    )
