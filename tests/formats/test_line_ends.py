"""Text in a comment never becomes a constraint, and two quoted names never become one."""

import pytest

from dtpbench import ParseError
from dtpbench.formats.solution import parse_solution
from dtpbench.plugin import from_smtlib
from formats.format_cases import content, read_text

SEPARATORS = "\x85\u2028\u2029"
BLANKS = "\t\v\f\x1c\x1d\x1e\x1f\xa0\u2009\u3000"
OTHERS = BLANKS + "\x1a\u200b\ufeff"
# Each has a comment, and after it a line that matters.
FILES = {
    "dtp": "a >= 1 # note\na <= 0\n",
    "tn": "1 1\na c # note\n1 f a a 1 2\n",
    "jobshop": "1 1 # note\n0 5\n",
    "schedule": "a = 1 # note\nb = 2\n",
}


def meaning(kind, text):
    return (
        parse_solution(text.encode(), "input") if kind == "schedule" else content(read_text(text))
    )


@pytest.mark.parametrize("mark", [*SEPARATORS, *OTHERS, "\n", "\r", "\r\n"], ids=ascii)
def test_only_cr_and_lf_end_an_smtlib_comment(mark):
    ends = mark in "\r\n"
    problem = read_text(
        f";{mark}(assert false)\n(declare-const a Int);{mark}(assert false)\n(check-sat)"
    )
    assert len(problem.constraints) == 2 * ends
    assert from_smtlib(problem, f"((p0 1) ;{mark}(p0 2)\n)") == {"a": 2 if ends else 1}


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"], ids=ascii)
def test_quoted_symbols_stay_apart(end):
    names = [f"a{mark}b" for mark in [*SEPARATORS, *OTHERS, " ", "\n", "\r", "\r\n", "\r\r\n"]]
    declarations = "".join(
        f'(echo "|") ; |{end}(declare-const |{name}| Int){end}' for name in names
    )
    assert read_text(f"(set-logic ALL){declarations}(check-sat)").point_names == names


def test_quoted_names_stay_apart():
    names = [f"a #{mark}b" for mark in SEPARATORS + OTHERS + " "]
    problem = read_text("".join(f'"{name}": "{name}" <= 1\n' for name in names))
    assert problem.point_names == [each.name for each in problem.constraints] == names
    assert list(meaning("schedule", "".join(f'"{name}" = 1\n' for name in names))) == names
    assert meaning("schedule", '{"a\u2028b": 1,\u2028"a\x85b": 2}') == {"a\u2028b": 1, "a\x85b": 2}


@pytest.mark.parametrize("kind", FILES)
def test_other_characters_stay_in_a_comment(kind):
    for mark in OTHERS:
        hidden = FILES[kind].replace("note", f"note{mark}{FILES[kind].splitlines()[-1]}")
        assert meaning(kind, hidden) == meaning(kind, FILES[kind])


@pytest.mark.parametrize("mark", SEPARATORS, ids=ascii)
@pytest.mark.parametrize("kind", FILES)
def test_a_separator_is_refused_only_where_it_leaves_doubt(kind, mark):
    text = FILES[kind]
    with pytest.raises(ParseError, match=f"U\\+{ord(mark):04X} may or may not end") as caught:
        meaning(kind, text.replace("note\n", f"note{mark}"))
    assert caught.value.line == 1 + (kind == "tn")
    for clear in (
        text.replace("\n", mark),
        text.replace("note", f"note{mark} {mark}# more{mark}"),
        text.replace(" # note\n", mark),
    ):
        assert meaning(kind, clear) == meaning(kind, text)


def test_a_single_line_does_not_show_what_ends_lines():
    with pytest.raises(ParseError, match="may or may not end"):
        read_text("a >= 1 # dropped:\u2028a <= 0")
