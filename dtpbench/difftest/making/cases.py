"""The stream of cases: each depends on the seed and its own index alone."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from dtpbench.difftest.making import transformations
from dtpbench.difftest.making.dice import Dice
from dtpbench.difftest.making.families import LARGE, SMALL
from dtpbench.difftest.making.families.sketch import Sketch
from dtpbench.difftest.making.transformations import Transformation, Twin
from dtpbench.model.problem import Problem
from dtpbench.model.values import Model

# The last case of every so many is a transformation of the one before it.
TWIN_PERIOD = 5
_SHARES = 10**6


class Truth(NamedTuple):
    """An answer and what proves it. A `model` has passed the verifier."""

    status: Literal["sat", "unsat"]
    evidence: str
    model: Model | None = None


class Recipe(NamedTuple):
    """A transformation with its random choices fixed, so that it can be applied again."""

    transformation: Transformation
    key: tuple[int, int]

    def apply(self, problem: Problem) -> Twin:
        return self.transformation(problem, Dice("twin", *self.key))


@dataclass(frozen=True)
class Case:
    """`truth` is what is known without solving. A `recipe` says how to make the case's twin."""

    problem: Problem
    family: str = ""
    truth: Truth | None = None
    recipe: Recipe | None = None


def generate_case(seed: int, index: int, *, large: float = 0.0) -> Problem:
    """Case `index` of a campaign in which the share `large` of the cases is large."""
    if index % TWIN_PERIOD < TWIN_PERIOD - 1:
        return original_case(seed, index, large).problem
    case = original_case(seed, index - 1, large)
    assert case.recipe is not None
    return case.recipe.apply(case.problem).problem


def original_case(seed: int, index: int, large: float) -> Case:
    dice = Dice(seed, index)
    is_large = dice.between(0, _SHARES - 1) < large * _SHARES
    case = draw_case(dice, dice.pick(LARGE if is_large else SMALL))
    case.problem.name = f"case {index} of seed {seed}"
    if index % TWIN_PERIOD != TWIN_PERIOD - 2:
        return case
    choices: list[Transformation] = [*transformations.EQUIVALENCES]
    if case.problem.expected != "unsat":
        choices.append(transformations.weakening)
    if case.problem.expected != "sat":
        choices.append(transformations.tightening)
    return Case(case.problem, case.family, case.truth, Recipe(dice.pick(choices), (seed, index)))


def draw_case(dice: Dice, family: Callable[[Sketch], None]) -> Case:
    """A member of the family, often scaled or shifted to make its constants awkward."""
    sketch = Sketch(dice)
    family(sketch)
    problem, solution, expected = sketch.problem, sketch.solution, sketch.problem.expected
    for disguise in (transformations.scaling, transformations.shifting):
        if dice.percent(20):
            problem, forward, _ = disguise(problem, dice)
            if solution is not None and forward is not None:
                solution = forward(solution)
    problem.expected = expected
    truth = None
    if expected == "sat":
        truth = Truth("sat", "a planted solution", solution)
    elif expected == "unsat":
        truth = Truth("unsat", "a planted contradiction")
    return Case(problem, family.__name__.replace("_", "-"), truth)
