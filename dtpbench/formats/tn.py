"""The `.tn` format: `N M`, N lines `NAME c`, then M lines `K f` and K groups `X Y L U`."""

import unicodedata
from collections.abc import Iterator

from dtpbench.errors import InputError, excerpt, unknown_choice
from dtpbench.formats.constants import INFINITIES, MINUS_SIGNS
from dtpbench.formats.rows import Row, ends_early, header_of, rows_of
from dtpbench.model.literals import Bound, Constraint, Disjunct, Disjunction, Flag
from dtpbench.model.notation import fresh_prefix
from dtpbench.model.numbers import Number, decimal_text
from dtpbench.model.problem import Problem

_INFINITE = {sign + word: 1 for word in INFINITIES for sign in ("", "+")} | {
    sign + word: -1 for word in INFINITIES for sign in MINUS_SIGNS
}


def parse(text: str, file: str) -> Problem:
    rows = rows_of(unicodedata.normalize("NFC", text), file)
    header = header_of(rows, file, "POINTS CONSTRAINTS")
    point_count, constraint_count = header.natural(0, "a count"), header.natural(1, "a count")
    problem = Problem()
    for found in range(point_count):
        if (row := next(rows, None)) is None:
            raise ends_early(header, 0, point_count, found, "points")
        _declare(problem, row, point_count)
    reader = _ConstraintReader(problem)
    for row in rows:
        if len(problem.constraints) == constraint_count:
            raise row.error(0, f"the header promises {constraint_count} constraints; here is more")
        problem._append(Constraint(reader.disjunction(row), None, row.line))
    if len(problem.constraints) < constraint_count:
        raise ends_early(header, 1, constraint_count, len(problem.constraints), "constraints")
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
    if name in problem._points:
        raise row.error(0, f"point {excerpt(name)} is declared twice")
    problem._declare_point(name)


class _ConstraintReader:
    def __init__(self, problem: Problem) -> None:
        self._points = {name: name for name in problem._points}
        # Files repeat their groups and numbers many times over.
        self._groups: dict[tuple[str, ...], Disjunct | None] = {}
        self._numbers: dict[str, Number] = {}

    def disjunction(self, row: Row) -> Disjunction:
        fields = tuple(row.fields)
        if fields[1:2] != ("f",) or fields[0] != str(len(fields) // 4) or len(fields) % 4 != 2:
            self._check_shape(row)
        disjuncts = []
        for start in range(2, len(fields), 4):
            group = fields[start : start + 4]
            if (disjunct := self._groups.get(group)) is None:
                disjunct = self._groups[group] = self._interval(row, start)
            if disjunct is not None:
                disjuncts.append(disjunct)
        return tuple(disjuncts)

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

    def _interval(self, row: Row, start: int) -> Disjunct | None:
        """The bounds of `L <= Y - X <= U`, or `None` if an infinite end makes it impossible."""
        first, second, low, high = row.fields[start : start + 4]
        x, y = self._points.get(first), self._points.get(second)
        if x is None or y is None:
            position = start if x is None else start + 1
            raise row.error(position, unknown_choice("point", row.fields[position], self._points))
        low_infinity, high_infinity = _INFINITE.get(low.lower()), _INFINITE.get(high.lower())
        bounds: Disjunct = ()
        if not low_infinity:
            bounds = (Bound(x, y, -self._number(row, start + 2)),)
        if not high_infinity:
            bounds += (Bound(y, x, self._number(row, start + 3)),)
        return None if low_infinity == 1 or high_infinity == -1 else bounds

    def _number(self, row: Row, position: int) -> Number:
        field = row.fields[position]
        if (value := self._numbers.get(field)) is None:
            value = self._numbers[field] = row.number(position)
        return value


def render(problem: Problem) -> str:
    """An integer problem's bounds are rounded, which keeps its answer over the reals."""
    if problem.flag_names:
        raise InputError(f"a .tn file cannot hold the flag {excerpt(problem.flag_names[0])}")
    for name in problem.point_names:
        if name.split() != [name] or name[0] == "#" or not unicodedata.is_normalized("NFC", name):
            raise InputError(f"a .tn file cannot hold the name {excerpt(name)}")
    zero = fresh_prefix("_ZERO_", problem.point_names)
    constraints = []
    for index, constraint in enumerate(problem.constraints):
        try:
            for groups in _lines(constraint.disjuncts, problem.domain == "integer", zero):
                constraints.append([str(len(groups)), "f", *(f for g in groups for f in g)])
        except InputError as error:
            where = f"constraint {problem._label(index)}"
            raise InputError(f"a .tn file cannot hold {where}: {error}") from None
    points = problem.point_names + [zero] * any(zero in fields for fields in constraints)
    lines = [f"{len(points)} {len(constraints)}", *(f"{name} c" for name in points)]
    return "\n".join([*lines, *map(" ".join, constraints), ""])


def omissions(problem: Problem) -> list[str]:
    """What `render` leaves out. None of it changes the answer."""
    held = {
        "constraint names": problem._constraint_names,
        "the expected answer": problem.expected,
        "that time is integer (round a schedule's times down)": problem.domain == "integer",
    }
    return [what for what, present in held.items() if present]


def _lines(disjunction: Disjunction, integer: bool, zero: str) -> Iterator[list[list[str]]]:
    choices = [_groups(disjunct, integer, zero) for disjunct in disjunction]
    if len(choices) == 1:
        yield from ([group] for group in choices[0])
    elif all(choices):
        if any(len(groups) > 1 for groups in choices):
            raise InputError("one of its disjuncts bounds more than one pair of points")
        yield [groups[0] for groups in choices]


def _groups(disjunct: Disjunct, integer: bool, zero: str) -> list[list[str]]:
    limits: dict[tuple[str, str], Number] = {}
    for literal in disjunct:
        if isinstance(literal, Flag):
            raise InputError("it has nested Boolean structure")
        bound = literal.over_integers() if integer else literal
        if bound.strict:
            raise InputError("it has a strict bound over the reals")
        pair = (bound.y or zero, bound.x or zero)
        limits[pair] = min(bound.limit, limits.get(pair, bound.limit))
    groups = []
    while limits:
        (x, y), high = limits.popitem()
        low = limits.pop((y, x), None)
        groups.append([x, y, "-inf" if low is None else decimal_text(-low), decimal_text(high)])
    return groups[::-1]
