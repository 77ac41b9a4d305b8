"""Random problems built twice over: through dtpbench's operators, and directly in Z3."""

import operator
import random
from fractions import Fraction

import pytest
import z3

import dtpbench
from dtpbench import formats
from dtpbench.solving import registry

RELATIONS = [operator.le, operator.ge] * 3 + [operator.lt, operator.gt, operator.eq, operator.ne]


def _case(spec):
    compiled = spec != "cdcl" or registry.default_backend() == "cdcl"
    return pytest.param(spec, marks=pytest.mark.skipif(not compiled, reason="cdcl is not compiled"))


# An incremental engine, and a backend that has to solve afresh.
backends = pytest.mark.parametrize("backend", [_case("cdcl"), _case("cspineg")])


def parsed(text):
    return formats.parse(text.encode(), "plan.dtp")


class Twins:
    """Draws conditions as pairs: one for `owner`, a Problem or a Solver, and one for Z3."""

    def __init__(self, seed, make=lambda problem: problem):
        self.random = random.Random(seed)
        self.domain = self.random.choice(["integer", "real"])
        self.owner = make(dtpbench.Problem(self.domain))
        self.magnitude = self.random.choice([1, 1, 1, 10**4, 10**9, 10**18, 10**40])
        self.denominators = self.random.choice([[1], [1], [1, 2, 3, 7]])
        self.relations = self.random.choice([RELATIONS, RELATIONS[:2]])
        self.points, self.flags = {}, {}
        for _ in range(self.random.randint(2, 5)):
            self.new_point()
        for _ in range(self.random.randint(0, 2)):
            self.new_flag()

    def new_point(self):
        name = f"p{len(self.points)}"
        variable = z3.Real(name) if self.domain == "real" else z3.Int(name)
        self.points[name] = self.owner.point(name), variable

    def new_flag(self):
        name = f"f{len(self.flags)}"
        self.flags[name] = self.owner.flag(name), z3.Bool(name)

    def term(self):
        (x, zx), (y, zy) = self.random.sample(list(self.points.values()), 2)
        return (x, zx) if self.random.random() < 0.3 else (x - y, zx - zy)

    def bound(self):
        draw = self.random
        whole = draw.randint(-6, 6) * self.magnitude + draw.randint(-1, 1)
        limit = Fraction(whole, draw.choice(self.denominators))
        relation, (ours, theirs) = draw.choice(self.relations), self.term()
        return relation(ours, limit), relation(over(theirs, limit), 0)

    def condition(self, depth=None):
        depth = self.random.choice([0, 1, 1, 3]) if depth is None else depth
        if depth == 0:
            if self.flags and self.random.random() < 0.15:
                ours, theirs = self.random.choice(list(self.flags.values()))
                return self.random.choice([(ours, theirs), (~ours, z3.Not(theirs))])
            return self.bound()
        parts = [self.condition(self.random.randrange(depth)) for _ in range(2)]
        ours, theirs = zip(*parts, strict=True)
        kind = self.random.random()
        if kind < 0.55:
            return dtpbench.any_of(ours), z3.Or(theirs)
        if kind < 0.85:
            return dtpbench.all_of(ours), z3.And(theirs)
        return ours[0].implies(ours[1]), z3.Implies(*theirs)

    def fill(self, count):
        """Add named constraints, and return their twins by name."""
        twins = {}
        for index in range(count):
            ours, twins[f"c{index}"] = self.condition()
            self.owner.add(ours, f"c{index}")
        return twins

    def pinned(self, model):
        """Z3 constraints that give every point and flag its value in a model."""
        times = [over(theirs, model[name]) == 0 for name, (_, theirs) in self.points.items()]
        return times + [theirs == model[name] for name, (_, theirs) in self.flags.items()]


def over(term, value):
    """Has the sign of `term - value`. Z3 can get lost where integers meet fractions."""
    return term * value.denominator - value.numerator


def satisfiable(*constraints):
    solver = z3.SimpleSolver()
    solver.set(timeout=60_000)
    solver.add(*constraints)
    answer = solver.check()
    assert answer != z3.unknown
    return answer == z3.sat
