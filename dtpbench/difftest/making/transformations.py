"""Changes to a problem whose effect on its answer is known.

Each comes with the proof of that effect: a way to carry a solution across.
"""

from collections.abc import Callable
from typing import NamedTuple

from dtpbench.difftest.making.dice import Dice
from dtpbench.difftest.making.rewriting import (
    disjunctions_of,
    map_bounds,
    renamed,
    shifted,
    with_disjunctions,
    with_limit,
    with_names,
)
from dtpbench.model.literals import Bound, Constraint, Disjunct, Literal, literals_of
from dtpbench.model.numbers import Number, divide, simplest
from dtpbench.model.problem import Problem, with_constraints
from dtpbench.model.values import Model

Carry = Callable[[Model], Model]
# Names that a backend or a writer might have taken for its own.
_AWKWARD_NAMES = ("zero", "z", "p0", "p1", "f0", "h0", "_h0", "x0", "0", "X", "a b", "é", "let")


class Twin(NamedTuple):
    """`forward` turns the original's solutions into the twin's; `backward` does the reverse."""

    problem: Problem
    forward: Carry | None
    backward: Carry | None


def renaming(problem: Problem, dice: Dice) -> Twin:
    old = [*problem.point_names, *problem.flag_names]
    new = [*dice.shuffled(_AWKWARD_NAMES), *(f"v{index}" for index in range(len(old)))]
    names = dict(zip(old, new, strict=False))
    return Twin(
        renamed(problem, names),
        lambda model: {names[name]: model[name] for name in old},
        lambda model: {name: model[names[name]] for name in old},
    )


def reordering(problem: Problem, dice: Dice) -> Twin:
    shuffled = [
        tuple(dice.shuffled(tuple(dice.shuffled(disjunct)) for disjunct in disjunction))
        for disjunction in disjunctions_of(problem)
    ]
    twin = with_disjunctions(problem, shuffled)
    twin = with_constraints(twin, dice.shuffled(twin.constraints))
    points, flags = dice.shuffled(problem.point_names), dice.shuffled(problem.flag_names)
    return Twin(with_names(twin, points, flags), dict, dict)


def scaling(problem: Problem, dice: Dice) -> Twin:
    if problem.domain == "real":
        factor = dice.fraction() if dice.percent(50) else dice.magnitude()
        return Twin(
            map_bounds(problem, lambda bound: with_limit(bound, bound.limit * factor)),
            _retimed(problem, lambda _, time: time * factor),
            _retimed(problem, lambda _, time: divide(time, factor)),
        )
    # Over the integers a bound and its negation cannot both be scaled, and helpers use both.
    whole = 1 if problem.definitions else dice.magnitude()
    closed = map_bounds(problem, Bound.over_integers)
    return Twin(
        map_bounds(closed, lambda bound: with_limit(bound, bound.limit * whole)),
        _retimed(problem, lambda _, time: time * whole),
        _retimed(problem, lambda _, time: time // whole),
    )


def shifting(problem: Problem, dice: Dice) -> Twin:
    unit = dice.fraction() if problem.domain == "real" and dice.percent(35) else dice.magnitude()
    offsets: dict[str | None, Number] = {
        name: unit * dice.between(-1, 1) + dice.between(0, 1) for name in problem.point_names
    }
    return Twin(
        shifted(problem, offsets),
        _retimed(problem, lambda name, time: time + offsets[name]),
        _retimed(problem, lambda name, time: time - offsets[name]),
    )


def reversing(problem: Problem, dice: Dice) -> Twin:
    mirror = _retimed(problem, lambda _, time: -time)
    return Twin(map_bounds(problem, lambda b: Bound(b.y, b.x, b.limit, b.strict)), mirror, mirror)


def weakening(problem: Problem, dice: Dice) -> Twin:
    """Drops constraints, adds disjuncts and raises limits."""
    literals = list(literals_of(disjunctions_of(problem)))
    constraints = []
    for constraint in problem.constraints:
        disjuncts = [_nudged(disjunct, 1, dice) for disjunct in constraint.disjuncts]
        if literals and dice.percent(10):
            disjuncts.append((dice.pick(literals).negated(),))
        if not dice.percent(5):
            constraints.append(Constraint(tuple(disjuncts)))
    return Twin(with_constraints(problem, constraints), dict, None)


def tightening(problem: Problem, dice: Dice) -> Twin:
    """Adds constraints, drops disjuncts and lowers limits."""
    constraints = []
    for constraint in problem.constraints:
        disjuncts = [_nudged(disjunct, -1, dice) for disjunct in constraint.disjuncts]
        if len(disjuncts) > 1 and dice.percent(5):
            del disjuncts[dice.between(0, len(disjuncts) - 1)]
        constraints.append(Constraint(tuple(disjuncts)))
    if literals := list(literals_of(disjunctions_of(problem))):
        constraints.append(Constraint(((dice.pick(literals),), (dice.pick(literals).negated(),))))
    return Twin(with_constraints(problem, constraints), None, dict)


EQUIVALENCES = (renaming, reordering, scaling, shifting, reversing)
Transformation = Callable[[Problem, Dice], Twin]


def _retimed(problem: Problem, change: Callable[[str, Number], Number]) -> Carry:
    points = problem.point_names
    return lambda model: model | {name: simplest(change(name, model[name])) for name in points}


def _nudged(disjunct: Disjunct, step: int, dice: Dice) -> Disjunct:
    def nudge(literal: Literal) -> Literal:
        if not isinstance(literal, Bound) or not dice.percent(15):
            return literal
        if dice.percent(50):
            return literal._replace(strict=step < 0)
        return with_limit(literal, literal.limit + step)

    return tuple(map(nudge, disjunct))
