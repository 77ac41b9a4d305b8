"""A value for every point and flag."""

from collections.abc import Iterator, Mapping
from operator import itemgetter
from typing import Any

from dtpbench.model.numbers import Number
from dtpbench.model.timing.clock import Clock, time_text

Model = dict[str, Number | bool]


def on_clock(model: Mapping[Any, Any], clock: Clock | None) -> Mapping[Any, Any]:
    """The same dates, if a result's model is from a problem with another origin or step.

    Editing a table can change both, without anyone having asked for it.
    """
    old: Clock | None = getattr(model, "_clock", None)
    return clock.recounted(model, old) if clock and old else model


def value_text(value: Number | bool, clock: Clock | None = None) -> str:
    return str(value).lower() if isinstance(value, bool) else time_text(value, clock)


def schedule_rows(model: Model, clock: Clock | None = None) -> Iterator[tuple[str, str]]:
    """Names and values: the points in order of time, then the flags."""
    rows = sorted(model.items(), key=itemgetter(1))
    for name, value in sorted(rows, key=lambda row: type(row[1]) is bool):
        yield name, value_text(value, clock)
