import pytest

from dtpbench.solving.lowered import FLAG
from dtpbench.solving.normal_form import Lowering, ScaleOutgrown, lower
from planning.planning_cases import parsed


@pytest.mark.parametrize(
    ("text", "limits"),
    [
        ("a - b <= 3\na - b <= -7", [3, -7]),
        ("a - b <= 3\na - b <= -1/2\na - b <= 1/3", [18, -3, 2]),
        ("a - b <= 3\na - b < -1/2", [18, -4]),
        ("domain integer\na - b < 3\na - b <= -1/2\na - b < 1/2", [2, -1, 0]),
    ],
)
def test_limits_are_scaled_or_rounded(text, limits):
    form = lower(parsed(text))
    assert form.constraints == [[[(1, 2, limit)]] for limit in limits]
    assert form.largest == max(map(abs, limits))


def test_flags_and_time_zero():
    form = lower(parsed("flag f\na >= 2 or not f"))
    assert form.constraints == [[[(0, 1, -2)], [(FLAG, 0, 0)]]]
    assert form.model([5, 8], [True]) == {"a": 3, "f": True}


@pytest.mark.parametrize(
    ("text", "grow"),
    [
        ("a <= 1", lambda problem: problem.point("a") < 1),
        ("a <= 1/2", lambda problem: problem.point("a") <= 0.2),
        ("a < 1", lambda problem: problem.point("b") <= 1),
    ],
)
def test_an_instalment_cannot_change_the_scale(text, grow):
    problem = parsed(text)
    lowering = Lowering(problem)
    lowering.extend([problem.constraints[0].disjuncts])
    problem.add(grow(problem))
    with pytest.raises(ScaleOutgrown):
        lowering.extend([problem.constraints[1].disjuncts])
