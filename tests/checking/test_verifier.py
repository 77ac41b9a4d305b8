import operator
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import dtpbench
from dtpbench import Problem, verify

TIMES = st.fractions(-2, 2, max_denominator=6) | st.integers(-(10**30), 10**30)
NUDGES = st.sampled_from([0, 1, -1, Fraction(1, 10**40), Fraction(-1, 10**40)])
RELATIONS = [operator.le, operator.lt, operator.ge, operator.gt, operator.eq, operator.ne]


@pytest.mark.parametrize("relation", RELATIONS)
@given(x=TIMES, y=TIMES, nudge=NUDGES)
def test_agrees_with_exact_arithmetic_at_the_boundary(relation, x, y, nudge):
    problem, limit = Problem(), x - y + nudge
    problem.add(relation(problem.point("x") - problem.point("y"), limit))
    assert (verify(problem, {"x": x, "y": y}) == []) == relation(x - y, limit)


@pytest.mark.parametrize(
    ("model", "fault"),
    [
        ({"p": True}, "point 'x' has no value"),
        ({"x": 0.0, "p": True}, "point 'x' is 0.0, not an int or a Fraction"),
        ({"x": False, "p": True}, "point 'x' is False, not an int or a Fraction"),
        ({"x": Fraction(1, 2), "p": True}, "point 'x' is 1/2, not an integer"),
        ({"x": 0}, "flag 'p' is neither true nor false"),
        ({"x": 0, "p": 1}, "flag 'p' is neither true nor false"),
        ({"x": 2, "p": True}, "constraint early does not hold: x <= 1 or not p"),
        ({"x": 2, "p": True, None: 5}, "constraint early does not hold: x <= 1 or not p"),
        ({"x": -1, "p": False}, "constraint #2 does not hold: x >= 0"),
    ],
)
def test_each_fault_is_named(model, fault):
    problem = Problem("integer")
    problem.add((problem.point("x") <= 1) | ~problem.flag("p"), "early")
    problem.add(problem.point("x") >= 0)
    assert verify(problem, model) == [fault]


def test_a_model_cannot_vouch_for_a_helper():
    problem = Problem()
    p, q = problem.flag("p"), problem.flag("q")
    problem.add((p | q) & (~p | ~q))
    assert verify(problem, {"p": True, "q": True, 0: True, 1: True})
    assert not verify(problem, {"p": True, "q": False, 0: False, 1: False})


def test_a_result_is_not_taken_for_a_model_nor_a_path_for_a_problem():
    with pytest.raises(TypeError, match=r"result\.model"):
        verify(Problem(), dtpbench.solve(Problem()))
    with pytest.raises(TypeError, match="opens a file"):
        verify("plan.dtp", {})


@pytest.mark.parametrize("ask", ["solve", "explain", "minimize"])
def test_an_answer_has_no_truth_value(ask):
    problem = Problem()
    problem.add(problem.point("makespan").between(1, 0))
    answer = getattr(dtpbench, ask)(problem)
    with pytest.raises(TypeError, match="status"):
        bool(answer)
