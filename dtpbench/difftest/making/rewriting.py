"""Builds altered copies of a problem, for the transformations and the shrinker."""

from collections.abc import Callable, Iterable, Mapping

from dtpbench.model.literals import Bound, Disjunction, Flag, Literal, literals_of
from dtpbench.model.numbers import Number, simplest
from dtpbench.model.problem import Problem, stated, with_constraints


def disjunctions_of(problem: Problem) -> list[Disjunction]:
    """The constraints, then the helpers' definitions."""
    return [*(each.disjuncts for each in problem.constraints), *problem.definitions]


def with_disjunctions(problem: Problem, disjunctions: list[Disjunction]) -> Problem:
    """The problem with each of `disjunctions_of(problem)` replaced."""
    pairs = zip(problem.constraints, disjunctions, strict=False)
    other = with_constraints(
        problem, (each._replace(disjuncts=disjuncts) for each, disjuncts in pairs)
    )
    stated(other).definitions = [*disjunctions[len(problem.constraints) :]]
    return other


def with_names(problem: Problem, points: Iterable[str], flags: Iterable[str]) -> Problem:
    other = with_constraints(problem, problem.constraints)
    stated(other).points, stated(other).flags = dict.fromkeys(points), dict.fromkeys(flags)
    return other


def bounds_of(problem: Problem) -> list[Bound]:
    return [each for each in literals_of(disjunctions_of(problem)) if isinstance(each, Bound)]


def map_literals(problem: Problem, change: Callable[[Literal], Literal]) -> Problem:
    changed = [
        tuple([tuple(map(change, disjunct)) for disjunct in disjunction])
        for disjunction in disjunctions_of(problem)
    ]
    return with_disjunctions(problem, changed)


def map_bounds(problem: Problem, change: Callable[[Bound], Bound]) -> Problem:
    return map_literals(problem, lambda each: change(each) if isinstance(each, Bound) else each)


def with_limit(bound: Bound, limit: Number) -> Bound:
    return Bound(bound.x, bound.y, simplest(limit), bound.strict)


def shifted(problem: Problem, offsets: Mapping[str | None, Number]) -> Problem:
    """The problem whose solutions have each point later by its offset."""
    offset = offsets.get
    return map_bounds(problem, lambda b: with_limit(b, b.limit + offset(b.x, 0) - offset(b.y, 0)))


def renamed(problem: Problem, names: Mapping[str, str]) -> Problem:
    """`names` has a new name for every point and flag."""

    def rename(literal: Literal) -> Literal:
        if isinstance(literal, Bound):
            x, y, limit, strict = literal
            return Bound(x and names[x], y and names[y], limit, strict)
        return (
            Flag(names[literal.name], literal.value) if isinstance(literal.name, str) else literal
        )

    points = [names[name] for name in problem.point_names]
    flags = [names[name] for name in problem.flag_names]
    return with_names(map_literals(problem, rename), points, flags)
