import pytest

import dtpbench
from dtpbench import InputError, ParseError
from dtpbench.model.literals import Bound
from formats.format_cases import EXAMPLES, holds, read_text

TWO_POINTS = "2 1\nA c\nB c\n"


def test_a_group_bounds_the_second_point_minus_the_first():
    problem = read_text(TWO_POINTS + "3 f A B 3 5 B A -inf -9 A B 20 +inf")
    assert problem.constraints[0].disjuncts == (
        (Bound("A", "B", -3), Bound("B", "A", 5)),
        (Bound("A", "B", -9),),
        (Bound("A", "B", -20),),
    )


def test_no_groups_is_false_and_an_unbounded_group_is_true():
    assert not holds(read_text(TWO_POINTS + "0 f"), {"A": 0, "B": 0})
    assert holds(read_text(TWO_POINTS + "1 f A B -inf inf"), {"A": 0, "B": 0})


def test_an_empty_interval_is_read_where_the_file_is_whole():
    assert not holds(read_text(TWO_POINTS + "1 f A B 21 4\n"), {"A": 0, "B": 10})


def test_a_job_shop_orders_each_job_and_each_machine():
    problem = read_text("2 2\n0 3 1 2\n1 4 0 0\n", horizon=6)
    schedule = {"j0_o0": 0, "j0_o1": 4, "j1_o0": 0, "j1_o1": 4, "makespan": 6}
    assert holds(problem, schedule)
    for change in ({"j0_o1": 3}, {"j1_o1": 3}, {"j0_o0": -1}, {"makespan": 5}, {"makespan": 7}):
        assert not holds(problem, schedule | change)


@pytest.mark.parametrize(
    ("text", "place", "message"),
    [
        ("2 0\nA c\nB u\n", "3:3", "point 'B' is marked 'u'"),
        (TWO_POINTS + "1 c A B 0 1\n", "4:3", "the constraint is marked 'c'"),
        ("2 0\nA c\nA c\n", "3:1", "declared twice"),
        ("3 1\nA c\nB c\n1 f A B 0 1\n", "4:1", "promises 3 points"),
        ("1 1\nA c\nB c\n1 f A B 0 1\n", "3:1", "after the 1 points"),
        (TWO_POINTS, "1:3", "promises 1 constraints but the file has 0"),
        (TWO_POINTS + "0 f\n0 f\n", "5:1", "here is more"),
        (TWO_POINTS + "2 f A B 0 1\n", "4:12", "expected 2 groups"),
        (TWO_POINTS + "1 f A B 0 1 A B 0 1\n", "4:13", "end of the line after 1 groups"),
        (TWO_POINTS + "1 f A b 0 1\n", "4:7", "unknown point 'b'"),
        (TWO_POINTS + "1 f A B 0 x\n", "4:11", "expected a number, found 'x'"),
        (TWO_POINTS + "1 f A B inf 1\n", "4:9", "expected a number or -inf, found 'inf'"),
        (TWO_POINTS + "1 f A B 0 -inf\n", "4:11", "expected a number or +inf"),
        (TWO_POINTS + "1 f A B 21 4", "4:12", "is it truncated?"),
        ("2 2\n0 1 1 1\n", "1:1", "promises 2 jobs but the file has 1"),
        ("1 2\n0 1 1 1\n0 1 1 1\n", "3:1", "here is more"),
        ("Shop\n1 2 99\n0 1 1 1\n", "2:1", "expected the header `JOBS MACHINES`"),
        ("1 2\n0 1 1\n", "2:6", "expected a duration"),
        ("1 2\n0 1 2 1\n", "2:5", "a machine from 0 to 1, found '2'"),
        ("1 2\n0 1 1 -1\n", "2:7", "a duration of zero or more"),
        ("a <= 1\na >= 2\n0 0\n", "3:3", "found '0'"),
    ],
)
def test_errors_give_place_and_cause(text, place, message):
    with pytest.raises(ParseError) as caught:
        read_text(text)
    assert str(caught.value).startswith(f"input:{place}: ")
    assert message in str(caught.value)


def test_only_a_job_shop_takes_a_horizon(tmp_path):
    (tmp_path / "p.dtp").write_text("horizon: a <= 1")
    with pytest.raises(InputError, match="not a job shop"):
        dtpbench.read(tmp_path / "p.dtp", horizon=5)


@pytest.mark.parametrize("name", ["p", "p.txt", "p.dtp", "p.tn", "p.smt2"])
@pytest.mark.parametrize("example", ["morning.dtp", "delivery.tn", "runway.smt2", "workshop.txt"])
def test_content_decides_the_format_whatever_the_extension(example, name):
    renamed = read_text((EXAMPLES / example).read_bytes(), name)
    assert renamed.constraints == dtpbench.read(EXAMPLES / example).constraints
