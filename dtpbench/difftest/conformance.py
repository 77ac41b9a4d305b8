"""The tests that every backend must pass. In your own test file:

from dtpbench.difftest.conformance import Conformance

class TestMine(Conformance):
    backend = "mine"
"""

import math
import time
from collections.abc import Callable
from functools import cache
from typing import NoReturn

import pytest
from hypothesis import HealthCheck, given, settings

from dtpbench.difftest.judging.edits import edit_sequence, play
from dtpbench.difftest.judging.exhaustive import brute_force
from dtpbench.difftest.making.cases import draw_case
from dtpbench.difftest.making.dice import Dice
from dtpbench.difftest.making.families import SMALL
from dtpbench.difftest.making.families.sketch import Sketch
from dtpbench.difftest.making.landmarks import landmarks
from dtpbench.difftest.making.rewriting import bounds_of, disjunctions_of
from dtpbench.difftest.strategies import problems
from dtpbench.errors import BackendError
from dtpbench.formats import render
from dtpbench.generators import random_dtp
from dtpbench.model.problem import Problem, with_constraints
from dtpbench.solving import registry
from dtpbench.solving.backend import Backend
from dtpbench.solving.single import solve

__all__ = ["Conformance"]
_Family = Callable[[Sketch], None]
_each_family = pytest.mark.parametrize("family", SMALL, ids=lambda family: family.__name__)


class Conformance:
    """Subclass this and set `backend` to a SPEC or an instance.

    `cases` is the number of generated problems. A solver of fixed width sets `exact_below`: it
    may answer `unknown`, though never wrongly, if a constant is that large in units of
    the constants' common denominator.
    """

    backend: str | Backend
    cases = 2000
    timeout = 60.0
    exact_below: int | None = None

    @pytest.mark.parametrize("problem", landmarks(), ids=lambda problem: problem.name)
    def test_knows_the_answer(self, problem: Problem) -> None:
        self._check(problem)

    @_each_family
    def test_agrees_with_brute_force(self, family: _Family) -> None:
        for problem in _settled_cases(family, self.cases // len(SMALL) + 1):
            self._check(problem)

    def test_agrees_on_what_hypothesis_finds(self) -> None:
        @settings(
            max_examples=self.cases // 100 + 1,
            derandomize=True,
            deadline=None,
            database=None,
            suppress_health_check=list(HealthCheck),
        )
        @given(problems())
        def check(problem: Problem) -> None:
            self._check(problem)

        check()

    @pytest.mark.parametrize("limit", [0, 0.2])
    def test_stops_within_a_second_of_the_limit(self, limit: float) -> None:
        hard = random_dtp(120, 800)
        solve(Problem(), self.backend)

        def seconds_late() -> float:
            started = time.perf_counter()
            solve(hard, self.backend, limit)
            return time.perf_counter() - started - limit

        # One attempt may be held up by the machine.
        assert any(seconds_late() <= 1 for _ in range(3)), "it ran on after its time was up"
        self._check(landmarks()[1])

    def test_edit_sequences_agree_with_fresh_solves(self) -> None:
        backend = registry.resolve(self.backend)
        backend.load()
        if backend.new_engine() is None:
            pytest.skip("the backend has no incremental engine")
        for index in range(self.cases // 5 + 1):
            dice = Dice("conformance edits", index)
            sequence = edit_sequence(draw_case(dice, dice.pick(SMALL)).problem, dice)
            status, _, detail, _ = play(sequence, backend, registry.label(backend), self.timeout)
            if status not in ("sat", "unsat") and not self._may_decline(sequence, status):
                _fail(f"{status}: {detail}", sequence)

    def _check(self, problem: Problem) -> None:
        handed = with_constraints(problem, problem.constraints)
        try:
            result = solve(handed, self.backend, self.timeout)
        except BackendError as error:
            _fail(str(error), problem)
        if result.status != problem.expected and not self._may_decline(problem, result.status):
            reason = f" ({result.reason})" if result.reason else ""
            _fail(f"it answered {result.status}{reason}, not {problem.expected}", problem)
        if result.status == "sat" and result.model is None:
            _fail("it answered sat without a model", problem)
        if not all(type(count) is int and count >= 0 for count in result.stats.values()):
            _fail(f"its counters are not all whole numbers: {result.stats}", problem)
        if _content(handed) != _content(problem):
            _fail("it altered the problem", problem)

    def _may_decline(self, problem: Problem, status: str) -> bool:
        if status != "unknown" or self.exact_below is None:
            return False
        limits = [bound.limit for bound in bounds_of(problem)]
        common = math.lcm(*(limit.denominator for limit in limits))
        return any(not -self.exact_below < r * common < self.exact_below for r in (1, *limits))


@cache
def _settled_cases(family: _Family, count: int) -> list[Problem]:
    dice = (Dice("conformance", family.__name__, index) for index in range(count))
    found = [draw_case(each, family).problem for each in dice]
    for problem in found:
        problem.expected = problem.expected or brute_force(problem).status
    return found


def _content(problem: Problem) -> tuple[object, ...]:
    return problem.domain, problem.point_names, problem.flag_names, disjunctions_of(problem)


def _fail(what: str, problem: Problem) -> NoReturn:
    __tracebackhide__ = True
    advice = "Save this as a .dtp file for `dtpbench shrink`:"
    raise AssertionError(f"{what}. {advice}\n{render(problem, 'dtp')}")
