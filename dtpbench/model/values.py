"""A value for every point and flag."""

from collections.abc import Iterator

from dtpbench.model.numbers import Number, decimal_text

Model = dict[str, Number | bool]


def value_text(value: Number | bool) -> str:
    return str(value).lower() if isinstance(value, bool) else decimal_text(value)


def schedule_rows(model: Model) -> Iterator[tuple[str, str]]:
    """Names and values: the points in order of time, then the flags."""
    for name in sorted(model, key=lambda name: (isinstance(model[name], bool), model[name])):
        yield name, value_text(model[name])
