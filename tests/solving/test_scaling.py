from fractions import Fraction

import pytest

from dtpbench import Problem, solve, verify
from dtpbench.difftest import generate_case
from dtpbench.generators import random_dtp
from dtpbench.plugin import Answer, over_integers
from dtpbench_peers import yices
from dtpbench_z3 import engines


def squeezed(count, between):
    """Points that must all differ within one unit, which no whole times can."""
    problem = Problem()
    points = problem.points(*(f"t{index}" for index in range(count)))
    for before, after in zip([0, *points], [*points, 1], strict=True):
        problem.add(between(problem, before, after))
    return problem


def behind_a_negated_helper(problem, before, after):
    no, yes = problem.flag("no"), problem.flag("yes")
    problem.add(~no & yes)
    return ~((((after <= before) | no) & (yes | no)) | no)


@pytest.mark.parametrize("count", [1, 2, 7])
@pytest.mark.parametrize("between", [lambda _, a, b: a < b, behind_a_negated_helper])
def test_strict_bounds_get_room(count, between):
    problem = squeezed(count, between)
    scaled = over_integers(problem)
    found = solve(scaled.problem, "cspineg")
    assert found.status == "sat"
    assert not verify(problem, scaled.restore(Answer("sat", found.model)).model)


def test_answers_are_kept():
    problems = (generate_case(0, index) for index in range(300))
    real = [each for each in problems if each.domain == "real" and len(each.point_names) < 15]
    assert len(real) > 50
    for problem in real:
        scaled = over_integers(problem)
        found = solve(scaled.problem, "cspineg")
        assert found.status == solve(problem, "cspineg").status
        if found.status == "sat":
            assert not verify(problem, scaled.restore(Answer("sat", found.model)).model)


@pytest.mark.parametrize(
    ("limit", "domain"), [(5, "integer"), (Fraction(1, 3), "integer"), (2**40, "real")]
)
def test_yices_gets_integers_that_fit_its_engine(limit, domain):
    problem = Problem()
    problem.add(problem.point("a") <= limit)
    assert yices.best_form(problem)[0].domain == domain


def test_z3_gets_integers_only_where_no_constant_changes():
    problem = random_dtp(20, 120)
    problem.domain = "real"
    form, engine = engines.best_form(problem, lambda: None)
    assert (form.domain, engine) == ("integer", "default")
    problem.add(problem.point("new") < 1)
    assert engines.best_form(problem, lambda: None)[0] is problem
