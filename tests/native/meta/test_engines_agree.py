import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import dtpbench
from dtpbench.generators import random_dtp
from native.meta.meta_cases import VARIANTS, each_engine, mixed_problem, needs_core, trace

seeds = st.integers(0, 2**32)


@needs_core
@pytest.mark.parametrize("variant", VARIANTS)
@settings(max_examples=120)
@given(seed=seeds, scale=st.sampled_from([1, 1, 10**5, 10**9, 10**14]))
def test_same_answer_counts_and_model(variant, seed, scale):
    problem = mixed_problem(seed, scale)
    compiled = trace(problem, f"{variant}:engine=compiled")
    assert compiled == trace(problem, f"{variant}:engine=python")


@needs_core
@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("ordering", ["mrv", "negative"])
@settings(max_examples=12)
@given(seed=seeds, ratio=st.integers(3, 9))
def test_same_counts_on_the_papers_model(variant, ordering, seed, ratio):
    problem, spec = random_dtp(9, 9 * ratio, seed=seed), f"{variant}:ordering={ordering}"
    assert trace(problem, f"{spec}:engine=compiled") == trace(problem, f"{spec}:engine=python")


def test_answers_are_z3s():
    answers = []
    for seed in range(150):
        problem = mixed_problem(seed)
        answers.append(dtpbench.solve(problem, "z3").status)
        assert {dtpbench.solve(problem, variant).status for variant in VARIANTS} == {answers[-1]}
    assert min(answers.count("sat"), answers.count("unsat")) >= 20


@pytest.mark.parametrize("variant", ["csp", "cspiiac"])
@pytest.mark.parametrize("power", [*range(18, 33), *range(50, 65), 100])
def test_magnitude_changes_nothing(variant, power):
    """The powers cross from 32 to 64 bits, and from there to Python's own integers."""
    for seed in range(2):
        small = random_dtp(6, 30, L=15, seed=seed)
        large = dtpbench.Problem("integer")
        points = {name: large.point(name) for name in small.point_names}
        for constraint in small.constraints:
            bounds = (bound for (bound,) in constraint.disjuncts)
            large.add(
                dtpbench.any_of(points[x] - points[y] <= (r << power) for x, y, r, _ in bounds)
            )
        assert dtpbench.solve(large, variant).status == dtpbench.solve(small, variant).status


@each_engine
@pytest.mark.parametrize("cells", [0, 25])
def test_dropping_the_undo_log_changes_nothing(engine, cells, monkeypatch):
    problems = [*map(mixed_problem, range(20)), random_dtp(12, 72, seed=1)]
    expected = [trace(problem, f"cspi:engine={engine}") for problem in problems]
    module = {"python": "distances", "compiled": "compiled_engine"}[engine]
    monkeypatch.setattr(f"dtpbench_native.meta.{module}.UNDO_CELLS", cells)
    assert [trace(problem, f"cspi:engine={engine}") for problem in problems] == expected
