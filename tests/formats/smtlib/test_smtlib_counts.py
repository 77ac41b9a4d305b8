"""Counts that z3py writes mean what they meant to Z3, and stay counts."""

from random import Random

import pytest
import z3

from dtpbench import ParseError, solve
from dtpbench.formats import render
from dtpbench.model.literals import Count
from dtpbench.model.problem import stated
from formats.format_cases import read_text

x, y = z3.Ints("x y")
p, q, r = z3.Bools("p q r")
CONDITIONS = [p, q, r, z3.Not(p), x < y, x - y == 2, z3.Or(q, x > 3), z3.BoolVal(True)]


def read_back(formula):
    solver = z3.Solver()
    solver.add(formula)
    return read_text(solver.to_smt2())


def random_number(draw, depth):
    def part():
        return random_number(draw, depth - 1)

    if not depth:
        return z3.If(draw.choice(CONDITIONS), draw.randint(-2, 3), draw.choice([0, 0, 1]))
    return draw.choice(
        [
            lambda: z3.Sum([part() for _ in range(draw.randint(2, 3))]),
            lambda: z3.Sum([each * draw.randint(1, 3) for each in draw.sample(CONDITIONS, 3)]),
            lambda: part() - part() + 1,
            lambda: draw.randint(-2, 3) * part(),
            lambda: -part(),
            lambda: part() * part(),
            lambda: z3.Abs(part()),
            lambda: z3.If(draw.choice(CONDITIONS), part(), draw.choice([part(), 2])),
        ]
    )()


def random_count(draw, depth=1):
    some = draw.choices(CONDITIONS, k=draw.randint(1, 4))
    some += [random_count(draw, 0)] if depth and draw.random() < 0.3 else []
    weighed, limit = [(each, draw.randint(-3, 4)) for each in some], draw.randint(0, 3)
    if draw.random() < 0.4:
        own = [z3.AtMost(*some, limit), z3.AtLeast(*some, limit)]
        return draw.choice(own + [pb(weighed, limit - 1) for pb in (z3.PbLe, z3.PbGe, z3.PbEq)])
    left = random_number(draw, 2)
    left = draw.choice([left, left, z3.ToReal(left) / 2])
    right = draw.choice([limit, limit, random_number(draw, 1), x - y])
    return getattr(left, draw.choice(["__le__", "__lt__", "__ge__", "__gt__", "__eq__", "__ne__"]))(
        right
    )


def test_random_counts_mean_the_same_in_any_polarity():
    for seed in range(150):
        draw = Random(seed)
        count = random_count(draw)
        formula = draw.choice([count, z3.Not(count), count == r, z3.Implies(count, x < 0)])
        text = render(read_back(formula), "smtlib")
        meant = z3.And(*z3.parse_smt2_string(text))
        assert z3.Solver().check(meant != formula) == z3.unsat, seed


@pytest.mark.parametrize("add_up", [z3.Sum, sum])
def test_a_long_weighted_sum_is_one_count(add_up):
    weights = [2**power + 1 for power in range(400)]
    terms = [z3.If(z3.Bool(f"b{weight}"), weight, 0) for weight in weights]
    problem = read_back(z3.Not(2 * add_up(terms) < 77))
    (count,) = stated(problem).definitions
    assert (count.relation, count.limit) == (">=", 77)
    assert count == Count(count.literals, tuple(2 * each for each in weights), ">=", 77)


def test_a_sum_can_still_be_compared_with_a_point():
    flags = z3.Bools([f"b{number}" for number in range(60)])
    problem = read_back(z3.And(x == z3.Sum([z3.If(each, 1, 0) for each in flags]), x == 59))
    model = solve(problem).model
    assert sum(model[str(each)] for each in flags) == 59


def test_sums_that_feed_each_other_are_still_read(monkeypatch):
    monkeypatch.setattr("dtpbench.support.limits.MAX_SMTLIB_EXPANSION", 5000)
    a, b = z3.If(p, 1, 0) + z3.If(q, 1, 0), z3.If(q, 1, 0) + z3.If(r, 2, 0)
    for step in range(40):
        a, b = z3.If(z3.Bool(f"c{step}"), a, b), z3.If(z3.Bool(f"d{step}"), b, a)
    assert [solve(read_back(a == value)).status for value in (3, 4)] == ["sat", "unsat"]


@pytest.mark.parametrize(
    ("term", "message"),
    [
        ("((_ at-most 1 2) p p)", "takes a limit"),
        ("((_ pble 1 2) p p)", "a weight for each"),
        ("((_ at-most x) p p)", "expected a number"),
        ("((_ at-most (1)) p p)", "numbers after"),
        ("((_ at-least 1) p x)", "takes Booleans"),
        ("((_ divisible 2) x)", "a difference-logic term"),
        ("(< (/ (+ (ite p 1 0) (ite (< x 0) 1 0)) 0) 1)", "division by zero"),
        ("(< (* x (+ (ite p 1 0) (ite (< x 0) 1 0)) x) 1)", "outside difference logic"),
    ],
)
def test_a_malformed_count_is_refused(term, message):
    with pytest.raises(ParseError, match=f"input:2:.*{message}"):
        read_text(f"(declare-const p Bool)(declare-const x Int)\n(assert {term})(check-sat)")
