"""A small correct solver, and subclasses that each make one realistic mistake."""

import math
import os
import signal
import time
from fractions import Fraction
from itertools import product

from dtpbench.model.problem import stated, with_constraints
from dtpbench.plugin import FLAG, Answer, Backend, Bound, Constraint, lower


class Sound(Backend):
    """Forward checking and semantic branching over a distance matrix. `d[y][x]` bounds x - y."""

    infinity = math.inf

    def solve(self, problem, run):
        form = lower(self.read(problem))
        size = form.points + 2 * form.flags
        # A flag is the order of two points of its own.
        edges = [
            [[self.edge(literal, form.points) for literal in disjunct] for disjunct in constraint]
            for constraint in form.constraints
        ]
        d = [[0 if a == b else self.infinity for b in range(size)] for a in range(size)]
        if (d := self.search(d, self.preprocess(edges), run)) is None:
            return Answer("unsat")
        times = self.times(d)
        flags = [times[a] <= times[a + 1] for a in range(form.points, size, 2)]
        return Answer("sat", form.model(times[: form.points], flags))

    def read(self, problem):
        def each(disjunction):
            return tuple(
                tuple(self.bound(x, problem.domain) if isinstance(x, Bound) else x for x in d)
                for d in disjunction
            )

        other = with_constraints(
            problem, (Constraint(each(c.disjuncts)) for c in problem.constraints)
        )
        stated(other).definitions = list(map(each, problem.definitions))
        return other

    def bound(self, bound, domain):
        return bound

    def edge(self, literal, points):
        if literal[0] != FLAG:
            return literal
        a = points + 2 * literal[1]
        return (a, a + 1, 0) if literal[2] else (a + 1, a, -1)

    def preprocess(self, constraints):
        return constraints

    def search(self, d, constraints, run):
        run.check()
        if not constraints:
            return d
        live = [[v for v in c if not any(self.impossible(d, *e) for e in v)] for c in constraints]
        values, *rest = sorted(live, key=len)
        for value in values:
            trial = self.snapshot(d)
            if all(self.add(trial, *edge) for edge in value):
                if found := self.search(trial, rest, run):
                    return found
                if len(value) == 1 and not self.add(d, *self.negation(*value[0])):
                    break
        return None

    def snapshot(self, d):
        return [row[:] for row in d]

    def impossible(self, d, x, y, r):
        return d[x][y] != self.infinity and self.plus(r, d[x][y]) < 0

    def negation(self, x, y, r):
        return y, x, -r - 1

    def plus(self, a, b):
        return a + b

    def add(self, d, x, y, r):
        if Sound.impossible(self, d, x, y, r):
            return False
        into = [(a, row[y]) for a, row in enumerate(d) if row[y] != self.infinity]
        out = [(b, length) for b, length in enumerate(d[x]) if length != self.infinity]
        for (a, before), (b, after) in product(into, out):
            d[a][b] = min(d[a][b], self.plus(self.plus(before, r), after))
        return True

    def times(self, d):
        return [-min(row) for row in d]


class StrictAsNonStrict(Sound):
    def bound(self, bound, domain):
        return bound._replace(strict=False)


class StrictAsMinusOne(Sound):
    def bound(self, bound, domain):
        return Bound(bound.x, bound.y, bound.limit - bound.strict)


class FixedEpsilon(Sound):
    def bound(self, bound, domain):
        if domain == "integer":
            return bound
        return Bound(bound.x, bound.y, bound.limit - Fraction(bound.strict, 10**6))


class RoundsTowardZero(Sound):
    def bound(self, bound, domain):
        whole = domain == "integer" and not bound.strict
        return bound._replace(limit=int(bound.limit)) if whole else bound


class FloatConstants(Sound):
    def bound(self, bound, domain):
        return bound._replace(limit=Fraction(float(bound.limit)))


class FloatSums(Sound):
    def plus(self, a, b):
        return int(float(a) + float(b))


class IntegersAsReals(Sound):
    def read(self, problem):
        other = super().read(problem)
        other.domain = "real"
        return other


class Wraps32(Sound):
    bits = 32

    def plus(self, a, b):
        half = 2 ** (self.bits - 1)
        return (a + b + half) % (2 * half) - half


class Wraps64(Wraps32):
    bits = 64


class WidthFromConstants(Wraps32):
    """Uses 16 bits when every constant fits, and forgets that sums are larger."""

    bits = 16

    def solve(self, problem, run):
        if lower(problem).largest >= 2**15 - 1:
            return Sound().solve(problem, run)
        return super().solve(problem, run)


class FiniteInfinity(Sound):
    infinity = 10**9


class OffByOneNegation(Sound):
    def negation(self, x, y, r):
        return y, x, -r - 2


class SwappedAmv(Sound):
    def impossible(self, d, x, y, r):
        return super().impossible(d, y, x, r)


class ZeroCycleIsNegative(Sound):
    def impossible(self, d, x, y, r):
        return super().impossible(d, x, y, r - 1)


class UnsoundIsClause(Sound):
    """Takes two opposite bounds to exclude each other even where they leave one value."""

    def preprocess(self, constraints):
        edges = {edge for constraint in constraints for value in constraint for edge in value}
        pairs = [(p, q) for p in edges for q in edges if p < q and p[:2] == q[1::-1]]
        clashes = [(p, q) for p, q in sorted(pairs) if p[2] + q[2] <= 0]
        return constraints + [[[self.negation(*edge)] for edge in pair] for pair in clashes]


class MissedUndo(Sound):
    """Leaves one row of the matrix out of what it restores."""

    def snapshot(self, d):
        return [*super().snapshot(d[:-1]), d[-1]]


class OneSource(Sound):
    """Reads the schedule off the distances from time 0, which does not reach every point."""

    def times(self, d):
        return [0 if length == self.infinity else length for length in d[0]]


class HalfAnInterval(Sound):
    def preprocess(self, constraints):
        return [[value[:1] for value in constraint] for constraint in constraints]


class SkipsEmptyDisjunctions(Sound):
    def preprocess(self, constraints):
        return [constraint for constraint in constraints if constraint]


class ThirdDisjunctLost(Sound):
    def preprocess(self, constraints):
        return [constraint[:2] for constraint in constraints]


class StrictWithoutModel(StrictAsNonStrict):
    """Like a binary that prints a verdict alone: only a proof of `unsat` convicts it."""

    def solve(self, problem, run):
        return Answer(super().solve(problem, run).status)


class RaisesOnFlags(Sound):
    def edge(self, literal, points):
        if literal[0] == FLAG:
            raise KeyError(f"flag {literal[1]}")
        return literal


class KilledByFlags(Sound):
    def solve(self, problem, run):
        if problem.flag_names:
            os.kill(os.getpid(), signal.SIGTERM)
        return super().solve(problem, run)


class HangsOnFlags(Sound):
    def solve(self, problem, run):
        while problem.flag_names:
            time.sleep(1)
        return super().solve(problem, run)


class Silent(Backend):
    def solve(self, problem, run):
        return Answer("unknown")
