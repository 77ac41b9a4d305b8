"""What a `clock` line adds to a `.dtp` file: dates, times of day and durations as constants.

Without that line, none of this applies, so older files keep their meaning.
"""

import re

from dtpbench.errors import InputError, excerpt
from dtpbench.model.timing.clock import Clock, clock_from
from dtpbench.model.timing.text import (
    DATETIME,
    HOUR,
    parse_date,
    parse_duration,
    parse_hour,
    parse_origin,
)

TIME_TOKEN = rf"(?:{DATETIME}|{HOUR})(?![\w:.])"
ADVICE = "dates, hours and units need an earlier line such as `clock 2027-03-01 step 5min`"
# Strict, because `clock 1: rainy` is a constraint with a name.
_LINE = (
    rf"(?i:\s*clock)(?:\s+((?:{DATETIME}|{HOUR})(?:\s+(?!(?i:step)\b)[A-Za-z][\w/+-]*)?))?"
    r"(?:\s+(?i:step)\s+([0-9.][\w., ]*?))?\s*(?:#.*)?"
)


def clock_of_line(text: str) -> Clock | None:
    """`None` unless the line is `clock [ORIGIN [ZONE]] [step DURATION]`."""
    if text.lstrip()[:5].lower() != "clock" or not (parts := re.fullmatch(_LINE, text)):
        return None
    if (step := parts[2] and parse_duration(parts[2])) is None and parts[2]:
        raise InputError(f"expected a step such as 5min, found {excerpt(parts[2])}")
    return clock_from(parts[1] and parse_origin(parts[1]), step)


def is_inside_a_time(text: str, colon: int) -> bool:
    """Whether a line's first colon is that of `9:30`, and so does not end a name."""
    before = re.search(r"(?:(?<![\w.])|(?<=-[0-9][0-9]T))[0-9]+$", text[max(0, colon - 16) : colon])
    return bool(before and re.match("[0-9]{2}", text[colon + 1 : colon + 3]))


def is_moment(token: str) -> bool:
    return bool(re.fullmatch(TIME_TOKEN, token))


def looks_timed(token: str) -> bool:
    return is_moment(token) or bool(re.fullmatch(r"(?:[0-9.]+(?:s|min|h|d|w))+", token))


def steps_of(token: str, clock: Clock) -> int | None:
    """`None` for a plain number."""
    if is_moment(token):
        written = parse_date(token) or parse_hour(token)
        assert written is not None
        return clock.steps_to_written(written)
    length = parse_duration(token)
    return None if length is None else clock.steps_in(length)
