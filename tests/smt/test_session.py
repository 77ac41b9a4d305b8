import re

import pytest

from dtpbench.plugin import Answer, Backend
from smt.smt_cases import XY, gist, pigeons, responses

CLASH = """
(assert (! (=> p (< x y)) :named early))
(assert (! (< x 100) :named idle))
(assert (! (=> q (< y x)) :named |too late|))
(declare-const spare Bool)
(check-sat-assuming (spare p q))
"""


@pytest.mark.parametrize(
    ("script", "wanted"),
    [
        ("(push 1)(assert (< x x))(check-sat)(pop 1)(check-sat)", "unsat sat"),
        ("(push 3)(assert false)(pop 1)(check-sat)(assert false)(pop 0)(check-sat)", "sat unsat"),
        (
            "(push)(assert p)(push)(assert (not p))(check-sat)(pop 2)(check-sat (not p))",
            "unsat sat",
        ),
        (
            "(push 999999999999)(pop 5)(get-info :assertion-stack-levels)",
            "(:assertion-stack-levels 999999999994)",
        ),
        ("(push 1)(assert false)(pop 2)(check-sat)", "error unsat"),
        ("(assert false)(push 1)(reset-assertions)(check-sat)(pop 1)", "sat error"),
        ("(reset-assertions)(assert (= x 2))(check-sat)(eval x)", "sat 2"),
        ("(reset-assertions)(declare-const x Real)(assert (< 0 x 1))(check-sat)", "sat"),
        ("(assert false)(reset)(check-sat)(eval x)", "sat error"),
        ("(push 1)(declare-const z Int)(pop 1)(check-sat)(eval z)", "sat error"),
        (
            "(set-option :global-declarations true)"
            "(push)(define-const z Int 4)(pop)(check-sat)(eval z)",
            "sat 4",
        ),
        (
            "(push)(declare-const z Int)(check-sat)(pop)"
            "(declare-const z Bool)(check-sat z)(eval z)",
            "sat sat true",
        ),
        ("(check-sat)(exit)(check-sat) (", "sat"),
        ('(echo "say ""(hi"" ; now")', '"say ""(hi"" ; now"'),
        (
            "(set-option :print-success true)(assert p)(check-sat)(reset)(exit)",
            "success success sat success success",
        ),
        ("(set-option :timeout 250)(get-option :timeout)(reset)(get-option :timeout)", "250 0"),
        (
            "(set-option :smt.random_seed 3)(set-option :colour red)(get-option :colour)",
            "unsupported unsupported",
        ),
        ("(set-option :produce-proofs true)(set-option :timeout soon)", "unsupported error"),
        ("(get-info :name)(get-info :mood)", '(:name "dtpbench") unsupported'),
        (
            "(set-option :produce-assertions true)(assert (<  x y))(get-assertions)",
            "(\n  (< x y)\n)",
        ),
        (
            "(get-model)(check-sat)(assert p)(get-model)(check-sat false)(get-model)",
            "error sat error unsat error",
        ),
        (
            "(check-sat)(get-unsat-core)(check-sat-assuming (nobody))(get-model)",
            "sat error error error",
        ),
        (
            "(check-sat)(declare-const z Int)(declare-const r Bool)(eval (or r (< z 0)))",
            "sat false",
        ),
    ],
)
def test_commands(script, wanted):
    assert gist(XY + script) == wanted


def test_values_are_exact_and_of_their_sort():
    script = """
    (declare-const a Real)(declare-const |b c| Real)(declare-const p Bool)
    (define-fun past ((t Real)) Real (- t a))
    (assert (and (= a (- 2)) (= |b c| (/ 1 3)) (= (! (< a 0) :named low) (not p))))
    (check-sat)(get-model)(get-assignment)
    (get-value ((* a |b c|) (past 1.0) (ite p 1 2) (< (+ a |b c|) 0) ((_ at-most 0) p low)))
    """
    assert responses(script) == [
        "sat",
        "(\n  (define-fun a () Real (- 2.0))\n  (define-fun |b c| () Real (/ 1.0 3.0))\n"
        "  (define-fun p () Bool false)\n)",
        "((low true))",
        "(((* a |b c|) (- (/ 2.0 3.0))) ((past 1.0) 3.0) ((ite p 1 2) 2) "
        "((< (+ a |b c|) 0) true) (((_ at-most 0) p low) false))",
    ]


@pytest.mark.parametrize("backend", ["cdcl", "cspineg"])
@pytest.mark.parametrize("option", ["(set-option :produce-unsat-cores true)", ""])
def test_cores_leave_out_what_plays_no_part(backend, option):
    asked = "(get-unsat-assumptions)(get-unsat-core)(get-unsat-assumptions)(check-sat p)"
    wanted = "unsat (p q) (early |too late| p q) (p q) sat"
    assert gist(option + XY + CLASH + asked, backend=backend) == wanted


@pytest.mark.parametrize(
    "lost",
    [
        "(assert (< (+ x y) 3))",
        "(assert nobody)",
        "(assert x)",
        "(assert p q)",
        "(asert false)",
        "(ASSERT false)",
        "((assert false))",
        "assert false",
        "(declare-const z Int (assert false))",
    ],
)
def test_a_lost_assertion_bars_sat_until_it_is_popped(lost):
    script = f"{XY}(push 1){lost}(push 1)(pop 1)(check-sat)(get-model)(get-info :reason-unknown)"
    reason = '(:reason-unknown "the assertion in line 2 could not be taken")'
    wanted = f"error unknown error {reason} unsat sat"
    assert gist(script + "(check-sat p (not p))(pop 1)(check-sat)") == wanted


@pytest.mark.parametrize(
    "mistake",
    [
        ")",
        "()",
        "hello",
        "(jump)",
        "(get-proof)",
        "(declare-const x Bool)",
        "(declare-const r Real)",
        "(define-fun x () Bool 1)",
        "(define-const r Int (! p :named r))",
        "(check-sat-assuming p)",
    ],
)
def test_any_other_mistake_changes_nothing(mistake):
    script = f"{XY}{mistake}(declare-const r Int)(assert (= x r 3))(check-sat)(eval x)"
    assert gist(script) == "error sat 3"


def test_an_error_points_into_the_script():
    script = f'{XY}(define-fun f ((a Int)) Bool\r\n  (< (+ a y) 1)) (echo "\n") (assert (f "x"))\n'
    _, unknown, inside, after, cut = responses(script + "(assert (f x)) (assert (f 1 z))\n(assert")
    assert unknown.startswith("""(error "script:4:15: unknown symbol '""x""'""")
    assert inside.startswith('(error "script:3:3: expected one point or a difference')
    assert after.startswith("""(error "script:5:29: unknown symbol 'z'""")
    assert re.match(r'\(error "script:6:1: .* truncated', cut)


def test_what_was_learnt_is_kept():
    asked = "(check-sat-assuming (p))(get-info :all-statistics)"
    script = XY + pigeons(6).replace("(assert (or", "(assert (or (not p)")
    said = responses(f"{script}{asked}(push 1)(assert (< x y)){asked}")
    first, second = (int(re.search(r":conflicts (\d+)", each)[1]) for each in said[1::2])
    assert said[::2] == ["unsat", "unsat"]
    assert first > 100 > 5 > second


def test_a_timeout_ends_one_check():
    script = f"(push 1){pigeons(14)}(set-option :timeout 50)(check-sat)(get-info :reason-unknown)"
    wanted = 'unknown (:reason-unknown "timeout") sat'
    assert gist(script + "(pop 1)(set-option :timeout 0)(check-sat)") == wanted
    assert gist("(check-sat)(set-option :timeout 0)(check-sat)", timeout=0) == "unknown sat"


def test_a_wrong_model_is_never_sat():
    class Careless(Backend):
        def solve(self, problem, run):
            return Answer("sat", dict.fromkeys(problem.point_names, 0))

    assert (
        gist(f"{XY}(assert (< x y))(check-sat)(get-model)", backend=Careless()) == "unknown error"
    )


def test_names_that_come_and_go_do_not_pile_up():
    step = "(push)(declare-const t{0} Int)(assert (= t{0} (+ x {0})))(check-sat)(eval t{0})(pop)"
    said = responses(f"{XY}(assert (= x 1))" + "".join(map(step.format, range(300))))
    assert said[1::2] == [str(number + 1) for number in range(300)]
