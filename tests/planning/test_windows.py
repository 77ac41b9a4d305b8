from fractions import Fraction

import pytest

import dtpbench
from planning.planning_cases import parsed

EITHER_ORDER = "0 <= a <= 10\n0 <= b <= 10\na + 3 <= b or b + 4 <= a\nc >= b"


def test_windows_follow_the_chosen_disjunct():
    problem = parsed(EITHER_ORDER)
    first = dtpbench.windows(problem, {"a": 1, "b": Fraction(9, 2), "c": 9})
    assert first == {"a": (0, 7), "b": (3, 10), "c": (3, None)}
    second = dtpbench.windows(problem, {"a": 9, "b": 1, "c": 9})
    assert second == {"a": (4, 10), "b": (0, 6), "c": (0, None)}


def test_a_held_point_stays_put():
    found = dtpbench.windows(parsed(EITHER_ORDER), {"a": 1, "b": 5, "c": 8}, hold=["c"])
    assert found == {"a": (0, 5), "b": (3, 8), "c": (8, 8)}


@pytest.mark.parametrize(("domain", "shown"), [("real", "(0.5, 3)"), ("integer", "[1, 2]")])
def test_open_ends(domain, shown):
    found = dtpbench.windows(parsed(f"domain {domain}\n0.5 < a < 3\nb <= a"), {"a": 1, "b": 0})
    assert str(found["a"]) == shown
    assert str(found["b"]).startswith("(-inf, ")
    assert shown in found._repr_html_()


def test_an_unused_branch_of_a_nested_formula_narrows_nothing():
    problem = parsed("a >= 0 or (b <= 1 and (a <= 2 or b <= 3))")
    assert dtpbench.windows(problem, {"a": 1, "b": 1}) == {"a": (0, None), "b": (None, None)}


@pytest.mark.parametrize(("model", "message"), [(None, "no model"), ({"a": 0}, "not a solution")])
def test_only_a_solution_has_windows(model, message):
    with pytest.raises(dtpbench.InputError, match=message):
        dtpbench.windows(parsed("a >= 1"), model)
