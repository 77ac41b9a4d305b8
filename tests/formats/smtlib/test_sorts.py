"""Z3 judges which definitions are well sorted."""

import itertools

import pytest
import z3

from dtpbench import ParseError
from formats.format_cases import holds, read_text

BODIES = [
    *("x", "p", "a", "1", "1.0", "(- 1)", "(+ x 1)", "(+ a 0.5)", "(/ 4 2)", "(to_real 1)"),
    *("(ite p 1 2)", "(ite p x 2.5)", "(abs x)", "(let ((x 1.5)) x)", "(let ((x p) (b x)) b)"),
    *("(< a x)", "(and p x)", "(not p p)", "(ite x 1 2)", "stranger", "(g x)", "(f x)", "later"),
    *("(! (+ x 1) :named n)", "whole", "(half 1)", "(half 1 2)"),
]


def accepts(read, text):
    try:
        read(text)
    except (ParseError, z3.Z3Exception):
        return False
    return True


@pytest.mark.parametrize(
    ("logic", "point"), [("ALL", "Int"), ("ALL", "Real"), ("QF_LRA", "Real"), ("QF_UFLRA", "Real")]
)
def test_a_definition_is_accepted_if_z3_accepts_it(logic, point):
    opening = (
        f"(set-logic {logic})(declare-const x {point})(declare-const p Bool)"
        "(assert (< (! (+ x 1) :named whole) 9))(define-fun half ((b Real)) Real (/ b 2))"
    )
    verdicts = set()
    for parameters, sort, body in itertools.product(
        ["", f"(a {point})"], ["Bool", "Real", point], BODIES
    ):
        script = f"{opening}(define-fun f ({parameters}) {{}} {body})"
        script += f"(declare-const later {point})(check-sat)"
        text = script.format(sort)
        # Unlike us, Z3 does not let an Int body stand for a Real.
        sorts = [sort, "Int"] if sort == "Real" else [sort]
        verdict = any(accepts(z3.parse_smt2_string, script.format(each)) for each in sorts)
        assert accepts(read_text, text) == verdict, text
        verdicts.add(verdict)
    assert verdicts == {True, False}


def test_an_integer_body_stands_for_a_real():
    problem = read_text("(declare-const x Real)(define-fun g () Real 1)(assert (< x g))(check-sat)")
    assert holds(problem, {"x": 0})
    assert not holds(problem, {"x": 1})


@pytest.mark.parametrize("term", ["0.5", "(- 2.0)", "(/ x 2)", "(to_real x)", "(ite true 1 1.0)"])
@pytest.mark.parametrize("use", ["(define-const a Int {})", "(assert (f {}))"])
def test_the_only_real_in_a_file_is_found(use, term):
    opening = "(declare-const x Int)(define-fun f ((a Int)) Bool (< 0 a 1))"
    with pytest.raises(ParseError, match="Real"):
        read_text(f"{opening}{use.format(term)}(check-sat)")


@pytest.mark.parametrize("body", ["(= (mod (* a a) 2) 0)", "(forall ((b Int)) (< a b))"])
def test_an_unused_function_may_leave_difference_logic(body):
    assert not read_text(f"(define-fun f ((a Int)) Bool {body})(check-sat)").constraints


@pytest.mark.parametrize("use", ["(assert (f r))", "(define-const b Bool (let ((c 0.5)) (f c)))"])
def test_a_real_is_not_passed_for_an_integer(use):
    with pytest.raises(ParseError, match=r"input:2:.*'f' takes \(Int\), not \(Real\)"):
        read_text(
            f"(declare-const r Real)(define-fun f ((a Int)) Bool (< 0 a 1))\n{use}(check-sat)"
        )


def test_a_deep_body_needs_no_recursion():
    body = "(+ 1 " * 5000 + "a" + ")" * 5000
    text = (
        f"(declare-const x Int)(define-fun f ((a Int)) Int {body})(assert (= (f x) 0))(check-sat)"
    )
    assert holds(read_text(text), {"x": -5000})
