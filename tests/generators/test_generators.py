import hashlib
from collections import Counter

import numpy as np
import pytest

import dtpbench
from dtpbench.generators import diamonds, random_dtp, random_jobshop
from dtpbench.generators.draws import Draws


def digest(problem):
    bounds = [[[tuple(b) for b in d] for d in each.disjuncts] for each in problem.constraints]
    return hashlib.sha256(repr(bounds).encode()).hexdigest()[:12]


def test_the_words_are_those_of_splitmix64():
    draws = Draws(1234567)
    words = [draws.between(0, 2**64 - 1) for _ in range(2)]
    assert words == [6457827717110365317, 3203168211198807973]


@pytest.mark.parametrize(
    ("make", "pinned"),
    [
        (lambda: random_dtp(20, 120), "6337c587cf81"),
        (lambda: random_dtp(20, 120, seed=1), "2f5202379620"),
        (lambda: random_dtp(5, 9, k=3, L=10**30, seed=7), "787076d91499"),
        (lambda: random_jobshop(4, 3, horizon=300, seed=2), "57219708078f"),
        (lambda: diamonds(3, side=2, seed=5), "bc08b8fe4ad5"),
    ],
)
def test_a_seed_gives_the_same_instance_in_every_release(make, pinned):
    assert digest(make()) == pinned


def test_numpy_integers_give_the_same_instance():
    n, m, limit, seed = np.array([6, 20, 50, 3])
    assert digest(random_dtp(n, m, L=limit, seed=seed)) == digest(random_dtp(6, 20, L=50, seed=3))


def test_random_bounds_are_distinct_and_uniform():
    problem = random_dtp(3, 3000, k=2, L=1)
    assert all(len(set(each.disjuncts)) == 2 for each in problem.constraints)
    drawn = Counter(bound for each in problem.constraints for (bound,) in each.disjuncts)
    assert all(bound.x != bound.y and abs(bound.limit) <= 1 for bound in drawn)
    assert len(drawn) == 3 * 2 * 3
    assert 270 < min(drawn.values()) <= max(drawn.values()) < 400


def test_every_job_visits_every_machine():
    problem = random_jobshop(4, 3)
    machines = Counter(each.name[:2] for each in problem.constraints if len(each.disjuncts) == 2)
    assert machines == {"m0": 6, "m1": 6, "m2": 6}


@pytest.mark.parametrize("satisfiable", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_diamonds_have_the_answer_they_claim(satisfiable, seed):
    problem = diamonds(4, side=2, satisfiable=satisfiable, seed=seed)
    claimed = "sat" if satisfiable else "unsat"
    assert dtpbench.solve(problem, "z3").status == problem.expected == claimed


@pytest.mark.parametrize(
    "make",
    [
        lambda: random_dtp(1, 5),
        lambda: random_dtp(5, -1),
        lambda: random_dtp(2, 1, k=3, L=0),
        lambda: random_jobshop(0, 3),
        lambda: diamonds(0),
    ],
)
def test_impossible_parameters_are_refused(make):
    with pytest.raises(dtpbench.InputError):
        make()
