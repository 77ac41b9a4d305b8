"""Texts near the edge of what the compiled scanners take, and the plain readers' view of them."""

import warnings
from contextlib import contextmanager
from itertools import count

from dtpbench import ParseError, formats
from dtpbench.formats import scanning
from dtpbench.model.problem import stated

NUMBERS = ["0", "1", "2", "3", "7", "12", "007", "2.5", "4.0", "0.125"]
ODD_NUMBERS = ["4000000000000", "4000000000001", "9" * 20, "0.0000001", "1e2", "3.", "1/3", "1,5"]
ODD_WORDS = ["or", "OR", "not", "inf", "true", "task", "wish", "cost", "point", "flag", "on", "at"]
ODD_WORDS += ["clock", "h", "min", "step", "weight", "priority"]
ODD_WORDS += [
    "abs",
    "max",
    "t[1]",
    "t[",
    "a-b",
    "a#",
    "é",
    '"a"',
    "p",
    "late",
    "w.start",
    "-a",
    "+",
]


@contextmanager
def without_scanners():
    compiled, scanning.compiled = scanning.compiled, lambda kind: None
    try:
        yield
    finally:
        scanning.compiled = compiled


def reading(data, kind=None):
    """The problem, or None; and all that a user could see of reading it."""
    with warnings.catch_warnings(record=True, action="always") as warned:
        try:
            problem = formats.parse(data, "input", format=kind)
        except ParseError as error:
            return None, str(error)
    return problem, [str(each.message) for each in warned]


def content(problem):
    """As text, which also tells 1 from True and from a fraction."""
    statement = stated(problem)
    names = sorted(statement.constraint_names), problem.point_names, problem.flag_names
    return repr((problem.domain, names, statement.constraints, statement.definitions))


def assert_read_alike(data, kind=None):
    """Returns how many constraints came in arrays."""
    fast, said = reading(data, kind)
    with without_scanners():
        plain, wanted = reading(data, kind)
    assert said == wanted
    if plain is None:
        return 0
    packed = stated(fast).parts.packed
    assert content(fast) == content(plain)
    return packed


def dtp_text(draw, oddness):
    def either(usual, odd):
        return draw.choice(odd if draw.random() < oddness else usual)

    def number():
        return draw.choice(["", "", "-"]) + either(NUMBERS, ODD_NUMBERS)

    def factor():
        a, b = (either([name], [*ODD_WORDS, "a"]) for name in draw.sample("abcde", 2))
        is_, up = (either(["<=", "<", ">=", ">", "="], ["!=", "==", "≤"]) for _ in range(2))
        usual = [f"{a} - {b} {is_} {number()}", f"{a} {is_} {number()}", f"{a} {is_} {b}"]
        usual += [f"{number()} {is_} {a} - {b} {up} {number()}", f"{a} + {number()} {is_} {b}"]
        usual += [f"{number()} - {a} {is_} {number()} + {number()}", "p", "not p"]
        odd = [a, f"not {a}", f"{a} + {b} {is_} 1", f"{a}-{b} {is_} 1", f"({a} {is_} 1)", "1 < 2"]
        return either(usual, [*odd, f"not {a} {is_} 1", f"{a} {is_}", f"{a} {b} {is_} 1", ""])

    def line(place):
        parts = [[factor() for _ in range(draw.randint(1, 2))] for _ in range(draw.randint(1, 3))]
        text = either(["", "", f"c{place}: "], ["c1: ", "9: ", "c:", "or: ", ": ", "wish a: "])
        text += " or ".join(map(" and ".join, parts)) + either(["", " # a: b", "\t"], ["#", " or"])
        others = ["", "  # é", "(a < b or b < c) and (p or a > 1)", "point z", "late or a < 1"]
        return draw.choice(others) if draw.random() < 0.2 else text

    head = [f"domain {draw.choice(['real', 'integer'])}", "flag p", "define late = e > 4"]
    head += ["clock 2027-03-26 00:00 Europe/Rome step 5min"] * (draw.random() < 0.2)
    head += ["task w takes 2"] * (draw.random() < 0.2)
    return "\n".join([*head, *map(line, range(draw.randint(1, 8)))]) + draw.choice(["", "\n"])


def smtlib_text(draw, oddness):
    sort, fresh = draw.choice(["Int", "Real"]), count()

    def either(usual, odd):
        return draw.choice(odd if draw.random() < oddness else usual)

    def number():
        size = either(NUMBERS, [*ODD_NUMBERS, "-3", "gap", "(* 2 3)"])
        return draw.choice([size, size, f"(- {size})"])

    def atom(flags):
        odd = ["a", "p", "nobody", "|a|", "||", '"a"', "é", "|é|", "a\x0b", "a;\n", "a;\r"]
        a, b = (either([name], odd) for name in draw.sample(["a", "b", "c", "|d e|"], 2))
        is_ = either(["<=", "<", ">=", ">", "=", "distinct"], ["+", "and", "|<|", "ite", "≤"])
        usual = [f"(- {a} {b}) {number()}", f"{a} {b}", f"{number()} {a}", f"(+ {a} 1 2) {b}"]
        odd = [f"{a} {b} 3", f"(+ {a} {b}) 1", a, "1 2", f"(- (+ {a} {b}) {b}) 1"]
        comparison = f"({is_} {either([*usual, f'(- {a}) (- 3 {b})'], odd)})"
        return draw.choice([comparison, either(flags, ["true", "false", "and", "shared", "()"])])

    def term(depth, flags):
        if depth == 0 or draw.random() < 0.15:
            return atom(flags)
        if draw.random() < 0.25:
            names = [either([f"?v{next(fresh)}"], ["p", "true", "a", "3", "?v0"]) for _ in "ab"]
            bindings = " ".join(f"({name} {term(depth - 1, flags)})" for name in names)
            bindings += draw.choice(["", "", " (a (+ b 1)) (b a)"])
            return f"(let ({bindings}) {term(depth - 1, flags + 3 * names)})"
        sizes = {"and": draw.randint(1, 3), "or": draw.randint(1, 3), "not": 1, "ite": 3}
        head = either(
            3 * ["and", "or"] + ["not", "not", "=>", "=", "xor", "ite"], ["distinct", "f"]
        )
        operands = [term(depth - 1, flags) for _ in range(either([sizes.get(head, 2)], [0, 1, 3]))]
        if head in ("and", "or") and draw.random() < 0.1:
            operands.append(draw.choice(["true", "false"]))
        return f"({head} {' '.join(operands)})"

    def command():
        body = term(draw.randint(0, 4), ["p", "q"])
        usual = 6 * [f"(assert {body})"] + [f"(assert (! {body} :named n{next(fresh)}))", "; é"]
        odd = [f"(assert {body} p)", f"(assert {body}", "(assert a)", "(declare-const a Int)", ")"]
        odd += ["(declare-const z Real)", "(declare-fun z (Int) Int)", "(declare-const 1 Int)"]
        return either(usual, [*odd, "(declare-const z Time)", "(check-sat)", "(exit)"])

    lines = [f"(declare-fun {name} () {sort})" for name in ("a", "b", "c", "|d e|")]
    lines += ["(declare-const p Bool)(declare-const q Bool)", "(define-const gap Int 2)"]
    lines += ["(define-const shared Bool (or p (and q (< a b))))"]
    lines += [command() for _ in range(draw.randint(1, 5))]
    return draw.choice(["\n", "\r\n", "\n\n "]).join([*lines, "(check-sat)", ""])
