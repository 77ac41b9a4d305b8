"""The dates and durations of Python, pandas and NumPy, brought to Python's own types."""

from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from typing import Any

from dtpbench.errors import InputError, excerpt

Moment = datetime | date | time
Timed = Moment | timedelta
_WHOLE_DAYS = ("[Y]", "[M]", "[W]", "[D]")


def is_timed(value: object) -> bool:
    kind = getattr(getattr(value, "dtype", None), "kind", None)
    return kind in ("m", "M") or isinstance(value, Timed)


def native(value: Any) -> Timed | None:
    """`None` for anything that is no time and no duration."""
    if not is_timed(value):
        return None
    if getattr(value, "ndim", 0):
        raise TypeError(f"expected one time, found {len(value)}")
    if value != value:
        raise InputError("expected a time, found NaT")
    if isinstance(value, Timed):
        return _from_pandas(value)
    kind, unit = value.dtype.kind, value.dtype.name
    if kind == "m" and unit.endswith(("Y]", "M]", "64")):
        raise InputError(f"the duration {value} has no fixed length")
    finest = "D" if kind == "M" and unit.endswith(_WHOLE_DAYS) else "us"
    rounded = value.astype(f"{kind}8[{finest}]")
    if rounded != value:
        raise _too_fine(value)
    if not isinstance(found := rounded.item(), Timed):
        raise InputError(f"{value} is beyond the years 1 to 9999")
    return found


def _from_pandas(value: Any) -> Timed:
    if getattr(value, "nanosecond", 0) or getattr(value, "nanoseconds", 0):
        raise _too_fine(value)
    convert = getattr(value, "to_pydatetime", None) or getattr(value, "to_pytimedelta", None)
    found: Timed = convert() if convert else value
    return found


def _too_fine(value: object) -> InputError:
    return InputError(f"{value} falls between two steps: a clock counts whole microseconds")


def zone_named(name: str) -> tzinfo:
    from zoneinfo import ZoneInfo

    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        message = f"unknown time zone {excerpt(name)}; expected a name such as Europe/Rome"
        raise InputError(message) from None


def with_room(origin: datetime) -> datetime:
    """Zones and calendars reach a little before an origin, and years after it."""
    if not 1 < origin.year <= 9900:
        raise InputError(f"an origin must be in the years 2 to 9900, found {origin.date()}")
    return origin


def in_known_zone(moment: datetime) -> datetime:
    """The same instant, in a zone that a file can name and whose changes of time we can follow."""
    if (zone := moment.tzinfo) is None:
        return moment
    if name := getattr(zone, "key", None) or getattr(zone, "zone", None):
        return moment.astimezone(zone_named(name))
    if (offset := zone.utcoffset(None)) is None:
        raise InputError(f"the time zone {zone!r:.60} has no name; use zoneinfo.ZoneInfo")
    return moment.astimezone(timezone(offset))


def is_skipped(moment: datetime) -> bool:
    """Whether the clocks jump over this time when summer time begins."""
    if moment.tzinfo is None:
        return False
    try:
        again = moment.astimezone(UTC).astimezone(moment.tzinfo)
    except OverflowError:
        return False
    return again.replace(tzinfo=None) != moment.replace(tzinfo=None)


def is_repeated(moment: datetime) -> bool:
    """Whether the clocks show this time twice when summer time ends."""
    differs = moment.replace(fold=0).utcoffset() != moment.replace(fold=1).utcoffset()
    return differs and not is_skipped(moment)
