import copy
import itertools
import math
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dtpbench import InputError, Problem, all_of, any_of, verify
from dtpbench.model.literals import Bound


@pytest.fixture
def problem():
    return Problem()


def stated(problem, condition):
    problem.add(condition)
    return problem.constraints[-1].disjuncts


def test_operators_give_bounds(problem):
    a, b = problem.points("a", "b")
    assert stated(problem, a + 3 <= b) == ((Bound("a", "b", -3),),)
    assert stated(problem, 5 - a < 1 - b) == ((Bound("b", "a", -4, True),),)
    assert stated(problem, ~(a >= 2)) == ((Bound("a", None, 2, True),),)
    assert stated(problem, (a - b).between(1, 2)) == ((Bound("b", "a", -1), Bound("a", "b", 2)),)
    assert stated(problem, a.between(-math.inf, 2)) == ((Bound("a", None, 2),),)
    assert stated(problem, a - a <= -1) == ()
    assert stated(problem, a >= math.inf) == ()
    assert stated(problem, all_of([])) == ((),)


@pytest.mark.parametrize(
    ("constant", "value"),
    [
        (0.1, Fraction(1, 10)),
        (np.float32(0.1), Fraction(1, 10)),
        (Decimal("1.25"), Fraction(5, 4)),
        (2.0, 2),
        (np.int64(2**62), 2**62),
        (10**30 + 1, 10**30 + 1),
    ],
)
def test_constants_are_exact_on_either_side(problem, constant, value):
    (((_, _, limit, _),),) = stated(problem, constant >= problem.point("a"))
    assert (limit, type(limit)) == (value, type(value))


@pytest.mark.parametrize(
    "mistake",
    [
        lambda a, b: (a <= 1) or (b <= 1),
        lambda a, b: (a <= 1) and (b <= 1),
        lambda a, b: not (a <= 1),
        lambda a, b: 3 <= a - b <= 9,
        lambda a, b: a <= 1 | b >= 2,
        lambda a, b: (a <= 1) | True,
        lambda a, b: a <= "1",
        lambda a, b: a <= True,
    ],
)
def test_what_python_would_misread_raises(problem, mistake):
    with pytest.raises(TypeError):
        mistake(*problem.points("a", "b"))


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda p: p.point("a") + p.point("b") <= 1, "a difference of two"),
        (lambda p: p.point("a") <= math.nan, "finite"),
        (lambda p: p.add(Problem().point("z") <= 1), "another problem"),
        (lambda p: p.add(Problem().flag("z")), "another problem"),
        (lambda p: [p.point("a"), p.flag("a")], "cannot also be a flag"),
        (lambda p: [p.flag("a"), p.point("a")], "cannot also be a time point"),
        (lambda p: [p.add(p.flag("f"), "n"), p.add(p.flag("f"), "n")], "two constraints"),
        (lambda p: p.point(""), "non-empty string"),
        (lambda p: Problem("integers"), "did you mean 'integer'"),
    ],
)
def test_bad_statements_are_refused(problem, mistake, message):
    with pytest.raises(InputError, match=message):
        mistake(problem)


STEPS = st.tuples(st.sampled_from("&|~>"), st.integers(0, 99), st.integers(0, 99))


@settings(max_examples=300)
@given(st.lists(STEPS, min_size=1, max_size=12))
def test_flattening_keeps_the_truth_table_of_shared_subformulas(steps):
    problem = Problem()
    models = [
        {"x": x, "p": p, "q": q}
        for x in (0, 1, 2)
        for p, q in itertools.product((False, True), repeat=2)
    ]
    x, everywhere = problem.point("x"), frozenset(range(len(models)))
    atoms = [
        (problem.flag("p"), lambda model: model["p"]),
        (problem.flag("q"), lambda model: model["q"]),
        (x < 1, lambda model: model["x"] < 1),
        (x != 1, lambda model: model["x"] != 1),
        (any_of([]), lambda model: False),
    ]
    built = [(atom, {i for i in everywhere if truth(models[i])}) for atom, truth in atoms]
    for operator, first, second in steps:
        (a, in_a), (b, in_b) = built[~(first % len(built))], built[second % len(built)]
        built.append(
            {
                "&": (a & b, in_a & in_b),
                "|": (a | b, in_a | in_b),
                "~": (~a, everywhere - in_a),
                ">": (a.implies(b), everywhere - in_a | in_b),
            }[operator]
        )
    condition, true_in = built[-1]
    problem.add(condition)
    assert {i for i in everywhere if not verify(problem, models[i])} == true_in


def test_a_long_chain_of_or_is_one_flat_constraint(problem):
    a = problem.point("a")
    condition = a == 0
    for value in range(1, 3000):
        condition |= a == value
    assert len(stated(problem, condition)) == 3000
    assert not problem.definitions


def test_copies_are_independent(problem):
    problem.add(problem.point("a") <= 1, "first")
    for twin in (problem.copy(), pickle.loads(pickle.dumps(problem))):
        twin.add(twin.point("b") <= 1, "second")
        assert [each.name for each in twin.constraints] == ["first", "second"]
    assert (problem.point_names, len(problem.constraints)) == (["a"], 1)


def test_names_are_escaped_in_a_notebook(problem):
    problem.add(problem.point("<b>") <= 1)
    assert "&lt;b&gt;" in problem._repr_html_()


@pytest.mark.parametrize("setting", ["domain", "expected"])
def test_a_setting_is_checked_when_it_is_assigned(problem, setting):
    with pytest.raises(InputError, match="unknown"):
        setattr(problem, setting, "Real")
    assert (problem.domain, problem.expected) == ("real", None)


def test_a_shallow_copy_is_extended_separately(problem):
    twin = copy.copy(problem)
    twin.add(twin.point("x") <= 1)
    assert (problem.point_names, problem.constraints) == ([], [])


def test_a_position_is_not_mistaken_for_a_name(problem):
    x = problem.point("x")
    problem.add(x <= 1, name="#2")
    problem.add(x >= 3)
    assert [fault.split()[1] for fault in verify(problem, {"x": 2})] == ["#2", "##2"]


def test_a_condition_shows_what_it_says(problem):
    x, y = problem.points("x", "y")
    assert repr((x - y <= 1) | ~problem.flag("p")) == "<Condition: x - y <= 1 or not p>"
