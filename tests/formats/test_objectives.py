"""An objective is a sum as `.dtp` has it, in which a known name needs no quotes."""

import pytest

from dtpbench import InputError, Problem
from dtpbench.planning.minimizing.objective import Objective, objective_of

PROBLEM = Problem()
PROBLEM.points("a", "b", "warm-up", "x y", "or", "c+d", "7", "e\u0301", "n–s", "a-b-c", "b-c", "c")


@pytest.mark.parametrize(
    ("text", "fields"),
    [
        *[(name, (name, None)) for name in PROBLEM.point_names],
        (" warm-up ", ("warm-up", None)),
        ("a-b", ("a", "b")),
        ("0 - a", (None, "a")),
        ("-warm-up", (None, "warm-up")),
        ("a − 0", ("a", None)),
        ("warm-up-x y", ("warm-up", "x y")),
        ("or - 7", ("or", "7")),
        ('c+d - "e\\u0301"', ("c+d", "e\u0301")),
        ('"n–s" - a', ("n–s", "a")),
        ("(a - b) + 2.5", ("a", "b", 1, 2.5)),
        ('10 - "warm-up"', (None, "warm-up", 1, 10)),
        ("a - b - 1", ("a", "b", 1, -1)),
    ],
)
def test_accepted(text, fields):
    assert objective_of(PROBLEM, text) == Objective(*fields)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("warm-upp", "did you mean 'warm-up'"),
        ("a - warm-upp", "did you mean 'warm-up'"),
        ("aa + 1", "unknown point 'aa'"),
        ("a + b", "difference of two"),
        ("(a - b", r"expected '\)'"),
        ("a + 1 <= b", "or the end"),
        ("+inf", "infinity"),
        ("", "unknown point"),
    ],
)
def test_refused(text, message):
    with pytest.raises(InputError, match=message):
        objective_of(PROBLEM, text)


def test_two_readings_are_refused():
    problem = Problem()
    problem.points("a", "a-b", "b-c", "c")
    with pytest.raises(InputError, match="more than one"):
        objective_of(problem, "a-b-c")
