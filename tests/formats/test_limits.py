"""Past a limit, the refusal comes within a cap on memory and CPU time."""

import gzip
import subprocess
import sys

import pytest

from dtpbench.formats.text import lines_of
from dtpbench.support import limits
from formats.format_cases import holds, read_text

CAPPED_SOLVE = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
from dtpbench.cli import main
sys.exit(main(["solve", "-"]))
"""
XP = "(declare-const x Int) (declare-const p Bool)"


def repeated(template, count):
    return "".join(template.format(n=n, next=n + 1, power=2**n) for n in range(count))


RUNAWAYS = {
    "size limit of 256 MiB": lambda: gzip.compress(b" " * 2**22) * 1000,
    "line is over the limit": lambda: "a " * limits.MAX_LINE_CHARACTERS,
    "limit of 10,000 digits": lambda: "a <= " + "9" * 10**6,
    "exponent": lambda: "a <= 1e999999999999",
    "parentheses nest": lambda: "(" * 10**5,
    "terms nest": lambda: "(assert " + "(not " * 10**6,
    "promises 999999999999 points": lambda: "999999999999 1\nA c\n",
    "computed constant": lambda: "a <= 0" + "".join(f" + 1/{10**15 + n}" for n in range(50_000)),
    "digits, in '(* a a)'": lambda: (
        f"{XP} (assert (let ((a 9)) {'(let ((a (* a a))) ' * 60} (< x a){')' * 62}"
    ),
    "steps, in '(distinct": lambda: f"{XP} (assert (distinct{' x' * 10**5}))",
    "steps, in '(+ (ite": lambda: (
        f"{XP} (assert (< x (+ {repeated('(ite (< x {n}) {power} 0)', 60)})))"
    ),
    "terms expand": lambda: (
        f"{XP} (define-fun f0 ((a Int)) Bool (< x a))"
        + repeated("(define-fun f{next} ((a Int)) Bool (or (f{n} a) (f{n} (+ a {power}))))", 60)
        + "(assert (f60 0))"
    ),
}


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory needs Linux")
@pytest.mark.parametrize("cause", RUNAWAYS)
def test_a_runaway_input_is_refused(cause):
    data = RUNAWAYS[cause]()
    data = data if isinstance(data, bytes) else data.encode()
    run = subprocess.run([sys.executable, "-c", CAPPED_SOLVE], input=data, capture_output=True)
    assert run.returncode == 2
    assert cause in run.stderr.decode()
    assert len(run.stderr) < 300


def size(problem):
    disjunctions = [*problem.definitions, *(each.disjuncts for each in problem.constraints)]
    return sum(len(disjunct) for disjunction in disjunctions for disjunct in disjunction)


@pytest.mark.parametrize(
    "step", ["(and a a)", "(or a a)", "(ite p a (not (not a)))", "(= a a a a)"]
)
def test_shared_let_terms_are_not_expanded(step):
    depth = 500
    lets = f"(let ((a {step})) " * depth
    problem = read_text(f"{XP} (assert (let ((a (< x 1))) {lets} a{')' * depth})) (check-sat)")
    assert size(problem) < 20 * depth
    assert holds(problem, {"x": 0, "p": True})
    assert holds(problem, {"x": 1, "p": True}) == step.startswith("(=")


def test_a_term_asserted_under_many_names_is_not_repeated():
    big = f"(define-fun big () Bool (or {repeated('(= x {n})', 200)}))"
    problem = read_text(XP + big + repeated("(assert (! big :named n{n}))", 200) + "(check-sat)")
    assert size(problem) < 2000
    assert [holds(problem, {"x": x, "p": True}) for x in (199, 200)] == [True, False]


def test_constants_up_to_the_limits_are_exact():
    problem = read_text(f"a <= {'9' * limits.MAX_DIGITS} and a >= 1e{limits.MAX_EXPONENT}")
    (disjunct,) = problem.constraints[0].disjuncts
    assert disjunct[0].limit + 1 == 10**limits.MAX_DIGITS
    assert disjunct[1].limit == -(10**limits.MAX_EXPONENT)


@pytest.mark.parametrize("text", ["", "\n", "a\n" * 20_000, "a" * 40_000 + "\n\nb"], ids=len)
def test_lines_are_split_alike_across_blocks(text):
    assert list(lines_of(text, "input")) == text.split("\n")
