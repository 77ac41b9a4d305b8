"""What z3py writes means what it meant to Z3."""

import pytest
import z3

from dtpbench import ParseError, ReadWarning
from dtpbench.formats import render
from formats.format_cases import read_text

x, y = z3.Ints("x y[0]")
r, t = z3.Reals("r t")
p, q = z3.Bools("p q")
FORMULAS = [
    z3.And(z3.And([]), x < y),
    z3.Or(z3.Or([]), z3.And([p]), z3.Not(z3.And([]))),
    z3.Or([]),
    z3.And(z3.Distinct([x]), z3.Distinct(x, y, 3)),
    z3.Sum([x]) - z3.Product([y]) < z3.Sum([]),
    z3.ToReal(x) - z3.ToReal(y) <= 2.5,
    z3.And(x == y + 3, z3.Xor(p, q), z3.Implies(p, x > 1.5)),
    z3.Abs(x - y) >= 3,
    x + 2 * p < y,
    r / 2 - t / 2 < z3.If(p, 1, 2),
    z3.Or(r < z3.RealVal("-1/3"), r - t > z3.IntVal(3)),
]


def assert_means(problem, formula):
    text = render(problem, "smtlib").replace("QF_IDL", "ALL").replace("QF_RDL", "ALL")
    assert z3.Solver().check(z3.And(*z3.parse_smt2_string(text)) != formula) == z3.unsat


@pytest.mark.parametrize("formula", FORMULAS, ids=range(len(FORMULAS)))
def test_a_solver_before_and_after_its_check(formula):
    solver = z3.Solver()
    solver.add(formula)
    for _ in range(2):
        assert_means(read_text(solver.to_smt2()), formula)
        with pytest.warns(ReadWarning, match=r"^input:\d+: .* may be cut"):
            assert_means(read_text(solver.sexpr()), formula)
        solver.check()


@pytest.mark.parametrize("term", ["(implies p (<= (abs (- x 2)) 1))", "(= (abs (ite p x 1)) 3)"])
def test_spellings_of_other_versions(term):
    text = f"(declare-const x Int)(declare-const p Bool)(assert {term})"
    notes = "(model-del k!1)(pb2bv-model-converter)(check-sat)"
    assert_means(read_text(text + notes), z3.parse_smt2_string(text)[0])


def test_unreserved_names_can_be_declared():
    assert read_text("(declare-const abs Int)(assert (< abs 1))(check-sat)").point_names == ["abs"]


def test_a_file_that_may_be_cut_expects_nothing():
    with pytest.warns(ReadWarning):
        assert read_text("(set-info :status unsat)(assert true)").expected is None
    with pytest.raises(ParseError, match="truncated"):
        read_text("(declare-const x Int)")
