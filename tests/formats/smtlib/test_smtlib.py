import pytest
import z3

from dtpbench import ParseError
from dtpbench.formats import render
from formats.format_cases import holds, read_text
from formats.smtlib.smtlib_scripts import random_file

XY = "(declare-const x Int) (declare-const y Int) (declare-const p Bool)\n"


def formula_by_z3(text):
    # Under a difference logic Z3 accepts only the narrowest syntax.
    text = text.replace("QF_IDL", "QF_LIA").replace("QF_RDL", "QF_LRA")
    return z3.And(*z3.parse_smt2_string(text))


@pytest.mark.parametrize("first", range(0, 400, 100))
def test_random_scripts_mean_what_z3_takes_them_to_mean(first):
    solver = z3.Solver()
    for seed in range(first, first + 100):
        text = random_file(seed)
        differ = formula_by_z3(text) != formula_by_z3(render(read_text(text), "smtlib"))
        assert solver.check(differ) == z3.unsat, text


def test_status_domain_and_names():
    problem = read_text(f"(set-info :status unsat){XY}(assert (! (< x y) :named |a b|))(check-sat)")
    assert (problem.expected, problem.domain) == ("unsat", "integer")
    assert (problem.point_names, problem.flag_names) == (["x", "y"], ["p"])
    assert problem.constraints[0][1:] == ("a b", 2)


@pytest.mark.parametrize(("status", "expected"), [("(set-info :status sat)", "sat"), ("", None)])
def test_a_status_after_the_check_is_about_another(status, expected):
    assert read_text(f"{status}{XY}(check-sat)(set-info :status unsat)").expected == expected


@pytest.mark.parametrize("rest", ["to do (soon", ")", '"', "|", "(assert false)(check-sat)"])
def test_nothing_after_exit_is_read(rest):
    assert len(read_text(f"{XY}(assert p)(check-sat)(exit)\n{rest}").constraints) == 1


@pytest.mark.parametrize(
    "term", ["(! p :named a :weight 2 :named b)", "(! (! p :named b) :named a)"]
)
def test_a_term_may_have_two_names(term):
    problem = read_text(f"{XY}(assert {term})(assert (=> (and a b) (< x 0)))(check-sat)")
    assert problem.constraints[0].name == "a"
    assert [holds(problem, {"x": x, "y": 0, "p": True}) for x in (-1, 0)] == [True, False]


@pytest.mark.parametrize("logic", ["QF_UFLIA", "QF_UFIDL", "QF_NRA", "AUFLIRA", "|QF_FD|"])
@pytest.mark.parametrize(("sort", "domain"), [("Int", "integer"), ("Real", "real")])
def test_the_terms_decide_and_not_the_logic(logic, sort, domain):
    assert read_text(f"(set-logic {logic})(declare-const x {sort})(check-sat)").domain == domain


def test_an_unnamed_conjunction_becomes_plain_constraints():
    problem = read_text(XY + "(assert (and (or (< x 1) (< y 1)) (and p (< x y))))(check-sat)")
    assert [len(constraint.disjuncts) for constraint in problem.constraints] == [2, 1, 1]
    assert not problem.definitions


def test_deep_nesting_needs_no_recursion():
    depth = 5000
    term = "(or p (and (< x 3) " * depth + "(< y 0)" + "))" * depth
    problem = read_text(f"{XY}(assert {term})(check-sat)")
    assert [holds(problem, {"x": 0, "y": y, "p": False}) for y in (-1, 0)] == [True, False]


@pytest.mark.parametrize(
    ("commands", "column", "message"),
    [
        ("(assert (<= (+ x y) 3))", 9, "can only be a cost, in '(<= (+ x y) 3)'"),
        ("(assert (<= (* x y) 3))", 13, "outside difference logic"),
        ("(assert (= (mod x 2) 0))", 12, "'mod' is not an operator"),
        ("(assert (forall ((z Int)) p))", 9, "'forall' is not an operator"),
        ("(assert (< xx 1))", 12, "unknown symbol 'xx'; did you mean 'x'?"),
        ("(assert (< (- x p) 1))", 12, "'-' takes numbers"),
        ("(assert (< x (/ 1 0)))", 14, "division by zero"),
        ("(assert (not p p))", 9, "'not' takes 1 operands"),
        ("(assert x)", 1, "a Boolean assertion"),
        ("(check-sat)(check-sat)", 12, "a second check-sat"),
        ("(check-sat)(assert p)", 12, "'assert' after (check-sat)"),
        ("(push 1)", 1, "(push 1)"),
        ("(check-sat-assuming (p))", 1, "check-sat-assuming"),
        ("(declare-fun f (Int) Int)", 1, "'f' takes arguments"),
        ("(declare-const r Real)", 16, "a problem has one domain"),
        ("(declare-const x Int)", 16, "'x' is already defined"),
        ("(set-logic QF_BV)(declare-const b (_ BitVec 8))", 35, "the sort Bool, Int or Real"),
        ("(define-fun f ((a Int)) Bool (f a))(assert (f x))", 30, "in terms of itself"),
        ("(assert p))", 11, "expected '(', found ')'"),
        ("  stray (assert p)", 3, "expected '(', found 'stray'"),
        ("(assert |p)", 9, "this | is never closed"),
        ("(assert (and p", 1, "is the file truncated?"),
    ],
)
def test_anything_else_is_refused_by_name_and_place(commands, column, message):
    with pytest.raises(ParseError) as caught:
        read_text(XY + commands + "\n(check-sat)")
    assert (caught.value.line, caught.value.column) == (2, column)
    assert message in caught.value.message
