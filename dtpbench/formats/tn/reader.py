"""Reads `.tn` text: `N M`, N lines `NAME c`, then M lines `K f` and K groups `X Y L U`."""

import unicodedata
from functools import lru_cache
from typing import NoReturn

from dtpbench.errors import InputError, excerpt, unknown_choice
from dtpbench.formats.constants import INFINITIES, MINUS_SIGNS, parse_number
from dtpbench.formats.rows import Row, ends_early, header_of, rows_of
from dtpbench.model.literals import Constraint, Disjunct, Disjunction, bound_from
from dtpbench.model.numbers import Number
from dtpbench.model.problem import Problem, stated

_NO_LOWER_BOUND = frozenset(sign + word for word in INFINITIES for sign in MINUS_SIGNS)
_NO_UPPER_BOUND = frozenset(sign + word for word in INFINITIES for sign in ("", "+"))


def parse(text: str, file: str) -> Problem:
    rows = rows_of(unicodedata.normalize("NFC", text), file)
    row = header = header_of(rows, file, "POINTS CONSTRAINTS")
    point_count, constraint_count = header.natural(0, "a count"), header.natural(1, "a count")
    problem = Problem()
    for _, row in zip(range(point_count), rows, strict=False):
        _declare(problem, row, point_count)
    if len(stated(problem).points) < point_count:
        raise ends_early(header, 0, point_count, len(stated(problem).points), "points")
    disjunction_of = _ConstraintReader(problem).disjunction
    for _, row in zip(range(constraint_count), rows, strict=False):
        stated(problem).constraints.append(Constraint(disjunction_of(row), None, row.line))
    if len(problem.constraints) < constraint_count:
        raise ends_early(header, 1, constraint_count, len(problem.constraints), "constraints")
    if extra := next(rows, None):
        raise extra.error(0, f"the header promises {constraint_count} constraints; here is more")
    if constraint_count and text.endswith(row.fields[-1]):
        _check_last_number(row)
    return problem


def _declare(problem: Problem, row: Row, promised: int) -> None:
    if len(row.fields) != 2:
        found = excerpt(row.text.strip())
        raise row.error(
            0, f"expected `NAME c` (the header promises {promised} points), found {found}"
        )
    name, kind = row.fields
    if kind not in ("c", "C"):
        message = f"point {excerpt(name)} is marked {excerpt(kind)}; a plain DTP has only 'c'"
        raise row.error(1, message)
    if name in stated(problem).points:
        raise row.error(0, f"point {excerpt(name)} is declared twice")
    stated(problem).declare_point(name)


def _check_last_number(row: Row) -> None:
    """Published files lack a final newline, so a cut in the last number shows only by its sense."""
    if len(row.fields) > 2:
        low, high = _end(row.fields[-2], _NO_LOWER_BOUND), _end(row.fields[-1], _NO_UPPER_BOUND)
        if low is not None and high is not None and 0 < high < low:
            message = (
                f"the file stops at {excerpt(row.fields[-1])}, which leaves the last interval "
                "empty; is it truncated? If not, end it with a newline"
            )
            raise row.error(len(row.fields) - 1, message)


def _end(field: str, infinities: frozenset[str]) -> Number | None:
    return None if field.lower() in infinities else parse_number(field)


class _ConstraintReader:
    """Reads a line without keeping track of places, and looks for the fault only if one shows."""

    def __init__(self, problem: Problem) -> None:
        # Every bound shares one copy of each name.
        self._points = {name: name for name in stated(problem).points}
        # Real files repeat a few groups many times over.
        self._cached_interval = lru_cache(maxsize=4096)(self._interval)

    def disjunction(self, row: Row) -> Disjunction:
        fields = row.fields
        if len(fields) % 4 != 2 or fields[1] != "f" or fields[0] != str(len(fields) // 4):
            self._check_shape(row)
        groups = iter(fields[2:])
        try:
            return tuple(map(self._cached_interval, groups, groups, groups, groups))
        except (KeyError, InputError):
            self._refuse_group(row)

    def _interval(self, first: str, second: str, low: str, high: str) -> Disjunct:
        x, y = self._points[first], self._points[second]
        bounds: Disjunct = ()
        if (limit := _end(low, _NO_LOWER_BOUND)) is not None:
            bounds = (bound_from((x, y, -limit, False)),)
        if (limit := _end(high, _NO_UPPER_BOUND)) is not None:
            bounds += (bound_from((y, x, limit, False)),)
        return bounds

    def _check_shape(self, row: Row) -> None:
        fields = row.fields
        count = row.natural(0, f"a constraint `K f ...` after the {len(self._points)} points")
        if len(fields) < 2:
            raise row.expected(1, "'f'")
        if fields[1] not in ("f", "F"):
            message = f"the constraint is marked {excerpt(fields[1])}; a plain DTP has only 'f'"
            raise row.error(1, message)
        if len(fields) < 2 + 4 * count:
            raise row.expected(len(fields), f"{count} groups `X Y L U`")
        if len(fields) > 2 + 4 * count:
            raise row.expected(2 + 4 * count, f"the end of the line after {count} groups")

    def _refuse_group(self, row: Row) -> NoReturn:
        for position, field in enumerate(row.fields[2:], 2):
            role = "XYLU"[(position - 2) % 4]
            if role in "XY":
                if field not in self._points:
                    raise row.error(position, unknown_choice("point", field, self._points))
            elif field.lower() not in (_NO_LOWER_BOUND if role == "L" else _NO_UPPER_BOUND):
                if field.lower() in _NO_LOWER_BOUND | _NO_UPPER_BOUND:
                    raise row.expected(position, f"a number or {'-' if role == 'L' else '+'}inf")
                row.number(position)
        raise AssertionError("a group failed although its fields are sound")
