"""OR-Library's aircraft landings on one runway: `PLANES FREEZE`, then a record for each plane.

A record has the times of appearance, earliest, target and latest landing, the costs of a unit early
and late, and then the gap that the plane needs before each plane. Lines wrap anywhere. Appearance
and the freeze time matter only to a plan that is made as the planes arrive, so they are not used.
"""

from itertools import combinations
from typing import NamedTuple

from dtpbench.formats.rows import Row
from dtpbench.formats.scheduling.sheet import Cursor, Sheet
from dtpbench.model.costs.declaring import declare_cost
from dtpbench.model.jobshop import domain_of
from dtpbench.model.linear import Linear
from dtpbench.model.literals import Bound, Constraint, bound_from
from dtpbench.model.numbers import Number
from dtpbench.model.problem import Problem, stated
from dtpbench.model.sums import Sum, greatest


class _Plane(NamedTuple):
    name: str
    line: int
    earliest: Number
    target: Number
    latest: Number
    early_cost: Number
    late_cost: Number
    gaps: list[Number]


def has_layout(sheet: Sheet) -> bool:
    """Whether the first row opens a plane's record, with costs that have a decimal point."""
    first: Row | None = sheet.body[0] if sheet.body else None
    if first is None or len(sheet.header.fields) != 2 or len(first.fields) < 6:
        return False
    return "".join(first.fields[:4]).isdecimal() and all("." in f for f in first.fields[4:6])


def read(sheet: Sheet) -> Problem:
    planes = _planes(sheet)
    times = (t for p in planes for t in (p.earliest, p.target, p.latest, *p.gaps))
    problem = Problem(domain_of(times))
    statement = stated(problem)
    for name, line, earliest, target, latest, early_cost, late_cost, _ in planes:
        statement.declare_point(name)
        window = Bound(None, name, -earliest), Bound(name, None, latest)
        statement.append(Constraint((window,), f"{name}_window", line))
        lateness = Sum(Linear(((name, 1),), -target))
        early, late = greatest([Sum(), lateness.times(-1)]), greatest([Sum(), lateness])
        declare_cost(statement, early.times(early_cost).plus(late.times(late_cost)), name, 0, line)
    for (i, a), (j, b) in combinations(enumerate(planes), 2):
        a_first = bound_from((a.name, b.name, -a.gaps[j], False))
        b_first = bound_from((b.name, a.name, -b.gaps[i], False))
        statement.append(Constraint(((a_first,), (b_first,)), f"{a.name}_{b.name}", a.line))
    return problem


def _planes(sheet: Sheet) -> list[_Plane]:
    count, _ = sheet.counts("PLANES FREEZE")
    cursor = Cursor(sheet.body)
    if not count or not cursor.begin():
        raise sheet.header.error(0, "expected at least one plane; is the file truncated?")
    planes = []
    for number in range(1, count + 1):
        cursor.quantity("a time of appearance")
        line = cursor.row.line
        earliest = cursor.quantity("an earliest time")
        if (target := cursor.quantity("a target time")) < earliest:
            raise cursor.expected("a target that is not before the earliest time")
        if (latest := cursor.quantity("a latest time")) < target:
            raise cursor.expected("a latest time that is not before the target")
        early, late = cursor.quantity("a cost"), cursor.quantity("a cost")
        gaps = [cursor.quantity("a gap") for _ in range(count)]
        planes.append(_Plane(f"plane{number}", line, earliest, target, latest, early, late, gaps))
    cursor.end(f"{count} planes")
    if cursor.begin():
        raise cursor.row.error(0, f"the header promises {count} planes; here is more")
    return planes
