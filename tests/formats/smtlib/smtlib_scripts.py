"""Random SMT-LIB scripts that use every construct the reader accepts."""

import random

POINTS = ["x", "y", "|z z|", "|x|"]
FLAGS = ["p", "|q;|"]


class Script:
    def __init__(self, seed):
        self._random = random.Random(seed)
        self._real = self._random.random() < 0.5
        self._labels = 0

    def text(self):
        sort = "Real" if self._real else "Int"
        logic = self._pick("QF_RDL", "QF_LRA") if self._real else self._pick("QF_IDL", "QF_LIA")
        lines = [f"(set-logic {logic})", '(set-info :source |a ) b\n"|) ; (assert false)']
        lines += [f"(declare-fun {name} () {sort})" for name in POINTS[:3]]
        lines += [f"(declare-const {name} Bool)" for name in FLAGS]
        lines += [
            f"(define-fun gap () {sort} {self._numeral()})",
            f"(define-fun shift ((x {sort}) (by {sort})) {sort} (+ x by))",
            f"(define-fun after ((y {sort}) (p Bool)) Bool (xor p (< (shift y gap) x)))",
            *(f"(assert {self._boolean(3)})" for _ in range(self._pick(1, 2))),
        ]
        return "\n".join([*lines, "(check-sat)"])

    def _pick(self, *choices):
        choice = self._random.choice(choices)
        return choice() if callable(choice) else choice

    def _several(self, make, depth):
        return " ".join(make(depth) for _ in range(self._pick(2, 2, 3)))

    def _numeral(self):
        size = self._random.randint(0, 3)
        if self._real:
            size = self._pick(size, f"{size}.5", f"(/ {size} 3)")
        return self._pick(f"{size}", f"(- {size})")

    def _constant(self, depth):
        if depth <= 0:
            return self._pick(self._numeral, "gap")
        return self._pick(
            self._numeral,
            self._numeral,
            lambda: f"({self._pick('+', '-')} {self._several(self._constant, depth - 1)})",
            lambda: f"(* {self._numeral()} {self._numeral()})",
            lambda: f"(ite {self._boolean(depth - 1)} {self._constant(0)} {self._constant(0)})",
        )

    def _time(self, depth):
        """One point plus a constant, so that any two can be compared."""
        if depth <= 0:
            return self._pick(*POINTS)
        depth -= 1
        return self._pick(
            *POINTS[:2],
            lambda: (
                f"({self._pick('+', '-', 'shift')} {self._time(depth)} {self._constant(depth)})"
            ),
            lambda: f"(+ {self._constant(depth)} {self._time(depth)})",
            lambda: f"(ite {self._boolean(depth)} {self._time(depth)} {self._time(depth)})",
            lambda: self._let(self._time, depth),
        )

    def _let(self, make, depth):
        """Shadows declared names, in parallel."""
        bindings = f"(x {self._time(depth)}) (y {self._time(0)}) (p {self._boolean(depth)})"
        return f"(let ({bindings}) {make(depth)})"

    def _comparison(self, depth):
        relation = self._pick("<=", "<", ">=", ">", "=", "distinct")
        a, b = self._time(0), self._time(depth)
        operands = self._pick(
            lambda: f"(- {a} {b}) {self._constant(depth)}",
            lambda: f"{self._constant(depth)} (+ {a} (- {b}))",
            lambda: f"{b} {self._constant(depth)}",
            lambda: f"(- (+ {a} {a}) (* 2 {b})) {self._numeral()}",
            lambda: self._several(self._time, depth),
        )
        return f"({relation} {operands})"

    def _boolean(self, depth):
        if depth <= 0:
            plain = lambda: self._comparison(0)  # noqa: E731
            return self._pick(*FLAGS, self._pick("true", "false"), plain, plain, plain)
        depth -= 1
        connective = self._pick("and", "or", "=>", "xor", "=", "distinct")
        return self._pick(
            lambda: self._comparison(depth),
            lambda: f"({connective} {self._several(self._boolean, depth)})",
            lambda: f"({self._pick('and', 'or')} {self._several(self._boolean, depth)})",
            lambda: f"(not {self._boolean(depth)})",
            lambda: f"(ite {' '.join(self._boolean(depth) for _ in range(3))})",
            lambda: f"(after {self._time(depth)} {self._boolean(depth)})",
            lambda: self._let(self._boolean, depth),
            lambda: f"(! {self._boolean(depth)} :named {self._label()})",
        )

    def _label(self):
        self._labels += 1
        return f"n{self._labels}"
