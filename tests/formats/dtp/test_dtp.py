from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from dtpbench import ParseError, Problem
from dtpbench.formats.dtp.shortcut import Shortcut
from dtpbench.model.literals import Bound, Flag
from formats.format_cases import content, holds, read_text


def disjuncts(line):
    (constraint,) = read_text(f"flag p\n{line}").constraints
    return constraint.disjuncts


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("a - b <= 5", [[("a", "b", 5, False)]]),
        ("a - b < -3.5", [[("a", "b", Fraction(-7, 2), True)]]),
        ("a > 1/3", [[(None, "a", Fraction(-1, 3), True)]]),
        ("a + 10 <= b", [[("a", "b", -10, False)]]),
        ("30 <= b - a < 60", [[("a", "b", -30, False), ("b", "a", 60, True)]]),
        ("a = 2", [[(None, "a", -2, False), ("a", None, 2, False)]]),
        ("a != b", [[("a", "b", 0, True)], [("b", "a", 0, True)]]),
        ("a <= 1 and p or not p", [[("a", None, 1, False), ("p", True)], [("p", False)]]),
        ("not (a <= 1 or p)", [[(None, "a", -1, True), ("p", False)]]),
        ("(a - b) <= (-5)", [[("a", "b", -5, False)]]),
        ("a - (b + 1) >= 0", [[("b", "a", -1, False)]]),
        ("((a - b) <= 5)", [[("a", "b", 5, False)]]),
        ("-inf <= a - b <= 4", [[("a", "b", 4, False)]]),
        ("a-1<=b", [[("a", "b", 1, False)]]),
        ('"task-1" <= "or"', [[("task-1", "or", 0, False)]]),
        ("point - flag <= 3", [[("point", "flag", 3, False)]]),
        ("c1:30 <= a  # a: b", [[(None, "a", -30, False)]]),
        ("x₁ − t[2] ≤ 3", [[("x₁", "t[2]", 3, False)]]),
        ('"domain" = "nan"', [[("nan", "domain", 0, False), ("domain", "nan", 0, False)]]),
        ("a <= 1000-20", [[("a", None, 980, False)]]),
        ("x - x <= -1", []),
        ("false", []),
        ("true", [[]]),
    ],
)
def test_meaning(line, expected):
    assert disjuncts(line) == tuple(map(tuple, expected))


def test_directives_names_and_lines():
    problem = read_text("Domain Integer\nexpect unsat\npoint z, y\n\nmy lunch: x <= 1\n")
    assert (problem.domain, problem.expected) == ("integer", "unsat")
    assert problem.point_names == ["z", "y", "x"]
    assert problem.constraints[0][1:] == ("my lunch", 5)


def test_a_definition_is_a_helper_and_not_a_flag():
    problem = read_text("define late = a > 5\nnot late")
    assert problem.flag_names == []
    assert problem.definitions == [((Bound(None, "a", -5, True),),)]
    assert problem.constraints[0].disjuncts == ((Flag(0, False),),)


def test_nested_conditions_keep_their_meaning():
    problem = read_text("(a <= 1 or a >= 5) and (b <= 1 or b >= 5)")
    assert [holds(problem, {"a": 0, "b": b}) for b in (1, 3, 5)] == [True, False, True]


@pytest.mark.parametrize(
    ("text", "place", "message"),
    [
        ("a <= 1\na - b <=", "2:9", "expected a point or a number, found the end of the line"),
        ("a - b <= 5 or", "1:14", "found the end of the line"),
        ("a + b <= 3", "1:1", "difference of two, found a + b"),
        ("a =< 3", "1:4", "found '<'"),
        ("a <= 3 b <= 4", "1:8", "expected 'or', 'and' or the end of the line, found 'b'"),
        ("a <= 1 or rainy", "1:16", "`flag rainy`"),
        ("flag p\na - p <= 1", "2:5", "found the flag 'p'"),
        ("a <= 1\nflag a", "2:6", "already in use"),
        ("define d = d <= 1", "1:8", "its own definition"),
        ("n: a <= 1\nn: a <= 2", "2:1", "two constraints are named 'n'"),
        ("domain real\ndomain integer", "2:8", "an earlier line"),
        ("domain whole", "1:8", "expected 'real' or 'integer', found 'whole'"),
        ("a <= 1/0", "1:6", "division by zero"),
        ("a <= 2x", "1:6", "expected a number, found '2x'"),
        ("a <= 1,000", "1:6", "thousands separator"),
        ("a <= 1 000", "1:8", "found '000'"),
        ("(a <= 1", "1:8", "expected ')'"),
        ('"a <= 1', "1:1", "expected a point"),
        ("9:30 <= start", "1:1", "time of day"),
        ("end + 1:15 <= start", "1:7", "time of day"),
        ("start >= 9:30", "1:10", "expected a number, found '9:30'"),
        ("start >= 2024-01-05", "1:10", "expected a number, found '2024-01-05'"),
        ("5-1-2024 <= start", "1:1", "expected a number, found '5-1-2024'"),
        ("start <= NaN", "1:10", "found 'NaN'"),
        ("domain = integer\n0 < x < 1", "1:8", "takes no '='"),
        ("expect = sat", "1:8", "takes no '='"),
        ("t[i-j] <= 3", "1:1", "found 't[i'"),
        ("task-1 + 5 <= task-2", "1:1", "hyphen after 'task'"),
        ("# dtpbench format 3: x\na <= 1\n# end of problem", "1:1", "newer dtpbench"),
    ],
)
def test_errors_give_place_and_cause(text, place, message):
    with pytest.raises(ParseError) as caught:
        read_text(text, "f.dtp")
    assert str(caught.value).startswith(f"f.dtp:{place}: ")
    assert message in str(caught.value)


NAMES = st.sampled_from(["a", "b", "c", "é[1]", '"a"', "point", "Not", "p", "inf", "5"])
NUMBERS = st.sampled_from(
    [
        "0",
        "-7",
        "+2",
        "2.5",
        "5.",
        ".5",
        "−3",
        "1/3",
        "1e+2",
        "0,5",
        "3,",
        "--1",
        "inf",
        "b",
        "1<5#",
    ]
)
RELATIONS = st.sampled_from(["<=", "<", ">=", ">", "=", "!=", "≤", "+"])
DISJUNCTS = st.one_of(
    st.tuples(NAMES, st.just("-"), NAMES, RELATIONS, NUMBERS),
    st.tuples(NAMES, st.just("+"), NUMBERS, RELATIONS, NAMES),
    st.tuples(NAMES, RELATIONS, NUMBERS),
    st.tuples(NUMBERS, RELATIONS, NAMES, st.just("-"), NAMES, RELATIONS, NUMBERS),
).map(" ".join)


@settings(max_examples=1000)
@given(st.lists(DISJUNCTS, min_size=1, max_size=2).map(" or ".join))
def test_the_shortcut_agrees_with_the_grammar(line):
    def outcome():
        try:
            return content(read_text(f"flag p\nb <= 1\n{line}\nlast <= 1"))
        except ParseError as error:
            return str(error)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Shortcut, "disjunction", lambda *_: None)
        by_grammar = outcome()
    assert outcome() == by_grammar


@pytest.mark.parametrize("line", ["a - b <= 5 or b + 1 < a", "1 <= a - b <= 2", "a = 3"])
def test_the_shortcut_takes_the_common_shapes(line):
    assert Shortcut(Problem(), ()).disjunction(line) == disjuncts(line)
