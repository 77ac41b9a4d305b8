"""Random problems, and a test of whether two problems mean the same."""

import itertools
import random
from fractions import Fraction
from pathlib import Path

from hypothesis import strategies as st

import dtpbench
from dtpbench.formats import parse

EXAMPLES = Path(__file__).parents[2] / "examples" / "problems"
AWKWARD_NAMES = [
    "a",
    "b'",
    "OR",
    "point",
    "x y",
    "task-1",
    "café",
    "日本",
    "7",
    '"',
    "#",
    "_h0",
    "e\u0301",
]
CONSTANTS = st.one_of(
    st.integers(-2, 2),
    st.fractions(-2, 2, max_denominator=4),
    st.sampled_from([2**63, -(10**30), Fraction(1, 10**12)]),
)


def read_text(text, file="input", **options):
    return parse(text if isinstance(text, bytes) else text.encode(), file, **options)


def content(problem):
    """Everything that a reader decides, apart from line numbers."""
    constraints = [constraint[:2] for constraint in problem.constraints]
    declared = problem.point_names, problem.flag_names, problem.definitions
    return problem.domain, problem.expected, declared, constraints


@st.composite
def problems(draw, names=AWKWARD_NAMES):
    problem = dtpbench.Problem(draw(st.sampled_from(["real", "integer"])))
    problem.expected = draw(st.sampled_from([None, "sat", "unsat"]))
    *point_names, flag_name = draw(st.permutations(names))[:4]
    points, flag = st.sampled_from(problem.points(*point_names)), problem.flag(flag_name)
    terms = st.one_of(points, st.builds(lambda x, y: x - y, points, points))
    relations = st.sampled_from(["__le__", "__lt__", "__ge__", "__gt__", "__eq__", "__ne__"])
    atoms = st.builds(lambda term, r, limit: getattr(term, r)(limit), terms, relations, CONSTANTS)
    conditions = st.recursive(
        atoms | st.just(flag),
        lambda inner: st.one_of(
            inner.map(lambda condition: ~condition),
            st.lists(inner, max_size=3).map(dtpbench.any_of),
            st.lists(inner, max_size=3).map(dtpbench.all_of),
        ),
        max_leaves=6,
    )
    for name in draw(st.lists(st.sampled_from([None, *names]), max_size=3, unique=True)):
        problem.add(draw(conditions), name)
    return problem


def assignments(problem, count=60):
    """Models on a grid fine enough to land on the small constants and on either side of them."""
    draw = random.Random(0)
    grid = range(-3, 4) if problem.domain == "integer" else [Fraction(n, 4) for n in range(-8, 9)]
    for flag in itertools.islice(itertools.cycle([True, False]), count):
        times = {name: draw.choice(grid) for name in problem.point_names}
        yield times | dict.fromkeys(problem.flag_names, flag)


def holds(problem, model):
    return not dtpbench.verify(problem, model)
