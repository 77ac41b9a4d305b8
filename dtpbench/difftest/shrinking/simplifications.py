"""The ways to make a problem simpler.

Each yields moves: functions that build a candidate. They promise nothing about its answer, since
the shrinker tries every candidate on the failing backend.
"""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import partial
from itertools import islice, product

from dtpbench.difftest.making.rewriting import (
    bounds_of,
    disjunctions_of,
    map_bounds,
    map_literals,
    renamed,
    shifted,
    with_disjunctions,
    with_limit,
    with_names,
)
from dtpbench.model.literals import Bound, Disjunction, Flag, Literal, names_in
from dtpbench.model.numbers import Number
from dtpbench.model.problem import Problem, stated, with_constraints

Moves = Iterator[Callable[[], Problem]]


def complexity(problem: Problem) -> tuple[int, ...]:
    """What the shrinker lowers, most important first."""
    disjunctions, bounds = disjunctions_of(problem), bounds_of(problem)
    names = [*problem.point_names, *problem.flag_names]
    digits = [abs(bound.limit.numerator) * bound.limit.denominator for bound in bounds]
    return (
        len(problem.constraints),
        len(problem.definitions),
        sum(len(disjunct) + 1 for disjunction in disjunctions for disjunct in disjunction),
        len(names),
        sum(bound.strict for bound in bounds),
        sum(each.bit_length() + each.bit_count() for each in digits),
        sum(map(len, names)),
    )


def fewer_constraints(problem: Problem) -> Moves:
    constraints = problem.constraints

    def without(start: int, stop: int) -> Problem:
        return with_constraints(problem, [*constraints[:start], *constraints[stop:]])

    length = len(constraints)
    while length:
        for start in range(0, len(constraints), length):
            yield partial(without, start, start + length)
        length //= 2


def fewer_names(problem: Problem) -> Moves:
    """Drop the helpers, points and flags that nothing uses."""
    used = {name for each in problem.constraints for name in names_in(each.disjuncts)}
    for helper in reversed(range(len(problem.definitions))):
        if helper in used:
            used.update(names_in(problem.definitions[helper]))
    helpers = sorted(name for name in used if isinstance(name, int))
    number: dict[object, int] = {old: new for new, old in enumerate(helpers)}

    def renumbered(literal: Literal) -> Literal:
        is_helper = isinstance(literal, Flag) and literal.name in number
        return Flag(number[literal[0]], bool(literal[1])) if is_helper else literal

    lean = map_literals(problem, renumbered)
    stated(lean).definitions = [lean.definitions[helper] for helper in helpers]
    points, flags = (
        [n for n in names if n in used] for names in (stated(lean).points, stated(lean).flags)
    )
    yield partial(with_names, lean, points, flags)
    for name in (*stated(lean).points, *stated(lean).flags):
        if name not in used:
            rest = (
                [n for n in names if n != name]
                for names in (stated(lean).points, stated(lean).flags)
            )
            yield partial(with_names, lean, *rest)


def fewer_literals(problem: Problem) -> Moves:
    """Drop a disjunct or a literal, or put a part of a helper's meaning in its place."""
    disjunctions = disjunctions_of(problem)

    def replaced(place: int, disjunction: Disjunction) -> Problem:
        changed = [*disjunctions[:place], disjunction, *disjunctions[place + 1 :]]
        return _without_unused(with_disjunctions(problem, changed))

    for place, disjunction in enumerate(disjunctions):
        for position, disjunct in enumerate(disjunction):
            before, after = disjunction[:position], disjunction[position + 1 :]
            yield partial(replaced, place, before + after)
            for at, literal in enumerate(disjunct):
                for part in [()] * (len(disjunct) > 1) + _parts(literal, problem):
                    shorter = disjunct[:at] + part + disjunct[at + 1 :]
                    yield partial(replaced, place, (*before, shorter, *after))


def merged_points(problem: Problem) -> Moves:
    """Make a bound an equality and substitute it, which leaves the length of each cycle."""

    def merged(gone: str, kept: str | None, offset: Number) -> Problem:
        def moved(bound: Bound) -> Bound:
            x, y = (kept if point == gone else point for point in (bound.x, bound.y))
            return Bound(x, y, bound.limit, bound.strict)

        return _evaluated(map_bounds(shifted(problem, {gone: -offset}), moved), {})

    for x, y, limit in dict.fromkeys(bound[:3] for bound in bounds_of(problem)):
        if x is not None and x != y:
            yield partial(merged, x, y, limit)
        elif y is not None and x != y:
            yield partial(merged, y, x, -limit)
    for gone, kept in product(problem.point_names[:12], [None, *problem.point_names[:12]]):
        if gone != kept:
            yield partial(merged, gone, kept, 0)


def settled_flags(problem: Problem) -> Moves:
    yield partial(_evaluated, problem, {})
    for name, value in product(problem.flag_names, (True, False)):
        yield partial(_evaluated, problem, {name: value})


def smaller_constants(problem: Problem) -> Moves:
    """Scale them all, change one, or move a point, which changes those that it takes part in."""
    bounds = list(dict.fromkeys(bounds_of(problem)))

    def scaled(factor: Fraction) -> Problem:
        return map_bounds(problem, lambda bound: with_limit(bound, round(bound.limit * factor)))

    def swapped(old: Bound, new: Bound) -> Problem:
        return map_bounds(problem, lambda bound: new if bound == old else bound)

    unit = math.gcd(*(bound.limit.numerator for bound in bounds)) or 1
    yield partial(scaled, Fraction(math.lcm(*(bound.limit.denominator for bound in bounds)), unit))
    for bits in (32, 8, 1):
        yield partial(scaled, Fraction(1, 2**bits))
    for bound in bounds:
        yield partial(swapped, bound, bound._replace(strict=False))
        for limit in _simpler_numbers(bound.limit):
            yield partial(swapped, bound, with_limit(bound, limit))
            for point, offset in ((bound.x, limit - bound.limit), (bound.y, bound.limit - limit)):
                yield partial(shifted, problem, {point: offset})


def shorter_names(problem: Problem) -> Moves:
    names = [*problem.point_names, *problem.flag_names]
    if len(names) <= 26:
        letters = {name: chr(ord("a") + place) for place, name in enumerate(names)}
        yield partial(renamed, problem, letters)


SIMPLIFICATIONS = (
    fewer_constraints,
    fewer_names,
    settled_flags,
    merged_points,
    fewer_literals,
    smaller_constants,
    shorter_names,
)


def _without_unused(problem: Problem) -> Problem:
    return next(fewer_names(problem))()


def _parts(literal: Literal, problem: Problem) -> list[tuple[Literal, ...]]:
    """Some of the ways for a helper's literal to hold."""
    if isinstance(literal, Bound) or isinstance(literal.name, str):
        return []
    meaning = problem.definitions[literal.name]
    if literal.value:
        return list(meaning)
    return [tuple(each.negated() for each in broken) for broken in islice(product(*meaning), 8)]


def _evaluated(problem: Problem, flags: dict[str | int, bool]) -> Problem:
    """Work out the given flags and each `x - x`, and drop what then holds by itself."""

    def value(literal: Literal) -> bool | None:
        if isinstance(literal, Flag):
            return flags[literal.name] == literal.value if literal.name in flags else None
        if literal.x != literal.y:
            return None
        return literal.limit > 0 or (literal.limit == 0 and not literal.strict)

    def reduced(disjunction: Disjunction) -> Disjunction:
        possible = [d for d in disjunction if False not in map(value, d)]
        rest = tuple(tuple(each for each in d if value(each) is None) for d in possible)
        return ((),) if () in rest else rest

    simpler = with_disjunctions(problem, list(map(reduced, disjunctions_of(problem))))
    pairs = zip(problem.constraints, simpler.constraints, strict=True)
    kept = [new for old, new in pairs if new.disjuncts != ((),) or old == new]
    return _without_unused(with_constraints(simpler, kept))


def _simpler_numbers(limit: Number) -> list[Number]:
    sign, whole = (1 if limit > 0 else -1), abs(limit.numerator) // limit.denominator
    exact = sign * limit
    power = 1 << max(0, whole.bit_length() - 1)
    sizes: list[Number] = [0, 1, math.isqrt(whole), whole // 2, power, power + 1, whole]
    if limit.denominator != 1:
        below = (2, 3, 10, math.isqrt(limit.denominator), limit.denominator)
        sizes += [whole + 1, exact - whole, *(Fraction(1, each) for each in below)]
    return [sign * size for size in dict.fromkeys(sizes) if size != exact]
