"""Writes `.tn` text, which holds intervals between points and nothing else."""

import unicodedata
from collections.abc import Iterator

from dtpbench.errors import InputError, excerpt
from dtpbench.model.literals import Disjunct, Disjunction, Flag
from dtpbench.model.notation import fresh_prefix
from dtpbench.model.numbers import Number, decimal_text
from dtpbench.model.problem import Problem, stated


def render(problem: Problem) -> str:
    """An integer problem's bounds are rounded, which keeps its answer over the reals."""
    if stated(problem).priorities():
        raise InputError("a .tn file cannot hold wishes or costs; use .dtp or .smt2")
    if problem.flag_names:
        raise InputError(f"a .tn file cannot hold the flag {excerpt(problem.flag_names[0])}")
    for name in problem.point_names:
        plain = name.isprintable() and unicodedata.is_normalized("NFC", name)
        if not plain or " " in name or name[0] == "#":
            raise InputError(f"a .tn file cannot hold the name {excerpt(name)}")
    zero = fresh_prefix("_ZERO_", problem.point_names)
    constraints = []
    for index, constraint in enumerate(problem.constraints):
        try:
            for groups in _lines(constraint.disjuncts, problem.domain == "integer", zero):
                constraints.append([str(len(groups)), "f", *(f for g in groups for f in g)])
        except InputError as error:
            where = f"constraint {next(stated(problem).labels([index]))}"
            raise InputError(f"a .tn file cannot hold {where}: {error}") from None
    points = problem.point_names + [zero] * any(zero in fields for fields in constraints)
    lines = [f"{len(points)} {len(constraints)}", *(f"{name} c" for name in points)]
    return "\n".join([*lines, *map(" ".join, constraints), ""])


def omissions(problem: Problem) -> list[str]:
    """What `render` leaves out. None of it changes the answer."""
    held = {
        "constraint names": stated(problem).constraint_names,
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
