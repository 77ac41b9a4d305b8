"""What the conformance suite's small cases do not reach: long searches, and every code path."""

import os
import signal
import subprocess
import sys
import threading
from fractions import Fraction
from itertools import combinations, pairwise

import pytest

import dtpbench
from dtpbench import BackendUnavailable, InputError, Problem, solve
from dtpbench.generators import diamonds, random_dtp, random_jobshop
from dtpbench.plugin import Run, lower
from dtpbench_native import Cdcl
from native.twins import VECTOR_PATHS, scaled

core = pytest.importorskip("dtpbench_native._cdcl_core")

PROPAGATORS = ["auto", "dense", "sparse", "graph"]


def method_used(problem, **options):
    engine = Cdcl(**options).new_engine()
    engine.add(lower(problem))
    engine.solve(Run())
    return engine._core.method().name


@pytest.fixture(scope="module")
def tangled():
    problems = [random_dtp(28, 175, seed=seed) for seed in range(8)]
    answers = [solve(problem, "z3").status for problem in problems]
    assert set(answers) == {"sat", "unsat"}
    return list(zip(problems, answers, strict=True))


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize("propagator", PROPAGATORS)
def test_long_searches_agree_with_z3(tangled, propagator, threads):
    for problem, answer in tangled:
        assert solve(problem, Cdcl(propagator=propagator, threads=threads)).status == answer


@pytest.mark.parametrize("propagator", PROPAGATORS)
def test_restarts_and_deletion_keep_the_answer(propagator):
    size = (48, 330) if propagator in ("auto", "dense") else (36, 290)
    problem = random_dtp(*size, seed=3)
    result = solve(problem, Cdcl(propagator=propagator))
    assert result.stats["restarts"] > 0
    assert result.stats["deleted_clauses"] > 0
    assert result.status == solve(problem, "z3").status


@pytest.mark.parametrize("propagator", PROPAGATORS)
@pytest.mark.parametrize("bits", [3, 4, 17, 19, 20, 46, 47, 52, 100])
def test_every_width_of_number_gives_the_same_answers(tangled, propagator, bits):
    for problem, answer in tangled[:3]:
        wide = scaled(problem, 2**bits - 1)
        assert solve(wide, Cdcl(propagator=propagator)).status == answer


@pytest.mark.parametrize("propagator", PROPAGATORS)
@pytest.mark.parametrize("total", [2**k + d for k in (14, 15, 28, 30, 31, 58, 63) for d in (-9, 9)])
def test_a_path_at_the_edge_of_a_width_is_exact(propagator, total):
    for room, answer in ((0, "sat"), (-1, "unsat")):
        problem = Problem("integer")
        points = problem.points(*"abcde")
        for before, after in pairwise(points):
            problem.add(after - before >= total // 4)
        problem.add((points[-1] - points[0] <= total // 4 * 4 + room) | (points[1] <= points[0]))
        assert solve(problem, Cdcl(propagator=propagator)).status == answer


@pytest.mark.parametrize("factor", [1, 1000, 2**40])
def test_all_vector_paths_make_the_same_search(factor):
    problem = scaled(random_dtp(35, 220, seed=1), factor)
    results = [solve(problem, Cdcl(vector=path)) for path in VECTOR_PATHS]
    assert results[0].stats["conflicts"] > 100
    assert all((each.stats, each.model) == (results[0].stats, results[0].model) for each in results)


@pytest.mark.parametrize(
    "problem", [random_jobshop(10, 10, horizon=800, seed=2), random_dtp(45, 290, seed=3)]
)
def test_a_seed_fixes_the_search(problem):
    first, again, other = (solve(problem, Cdcl(seed=seed)).stats for seed in (5, 5, 6))
    assert first == again != other


def test_threads_share_clauses():
    assert solve(random_dtp(50, 330, seed=0), "cdcl:threads=2").stats["shared_clauses"] > 0


def test_the_propagator_follows_the_shape():
    assert method_used(random_dtp(40, 260)) == "dense"
    assert method_used(random_jobshop(10, 10, horizon=800, seed=2)) == "sparse"
    assert method_used(random_dtp(3000, 6000)) == "graph"
    assert method_used(scaled(random_dtp(20, 120), 10**30), propagator="dense") == "graph"


@pytest.mark.parametrize("seed", range(6))
def test_a_job_shop_is_decided_either_side_of_its_optimum(seed):
    optimum = dtpbench.minimize(random_jobshop(7, 6, seed=seed), "makespan").objective
    for horizon, answer in ((optimum, "sat"), (optimum - 1, "unsat")):
        problem = random_jobshop(7, 6, horizon=horizon, seed=seed)
        for backend in ("z3", "cdcl:propagator=sparse", "cdcl:propagator=dense"):
            assert solve(problem, backend).status == answer


@pytest.mark.parametrize(("room", "answer"), [(0, "sat"), (Fraction(-1, 7), "unsat")])
def test_an_overloaded_machine_needs_no_search(room, answer):
    problem = Problem()
    tasks = [(problem.point(f"t{index}"), 3 + index % 5) for index in range(30)]
    for start, duration in tasks:
        problem.add(start.between(0, sum(d for _, d in tasks) + room - duration))
    for (a, a_takes), (b, b_takes) in combinations(tasks, 2):
        problem.add((a + a_takes <= b) | (b + b_takes <= a))
    assert solve(problem, timeout=60).status == answer


def test_gaps_that_no_edge_holds_do_not_overflow_a_machine():
    problem = Problem("integer")
    points = problem.points(*"abcd")
    for point in points:
        problem.add(point.between(0, 100))
    for a, b in combinations(points, 2):
        problem.add(a + 20 <= b)
        problem.add((a + 20 <= b) | (b + 2**32 + 1000 <= a))
    assert solve(problem, "cdcl:propagator=sparse").status == "sat"


@pytest.mark.parametrize("propagator", PROPAGATORS)
def test_a_barely_negative_cycle_far_from_the_anchor_is_found(propagator):
    problem = diamonds(6, side=3)
    problem.add(problem.point("far") >= 10**6)
    assert solve(problem, Cdcl(propagator=propagator), timeout=60).status == "unsat"


def test_the_schedule_is_the_earliest_for_its_choices():
    problem = Problem("integer")
    a, b, c, _ = problem.points("a", "b", "c", "free")
    problem.add((a >= 5) & (b - a >= 10) & (c <= 100))
    for propagator in PROPAGATORS:
        model = solve(problem, Cdcl(propagator=propagator)).model
        assert model == {"a": 5, "b": 15, "c": 0, "free": 0}


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("propagator", PROPAGATORS)
def test_a_timeout_is_unknown(propagator, threads):
    result = solve(random_dtp(120, 800), Cdcl(propagator=propagator, threads=threads), timeout=0.1)
    assert (result.status, result.reason) == ("unknown", "timeout")


@pytest.mark.skipif(os.name != "posix", reason="sends SIGINT")
@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_reaches_a_search_that_has_released_the_gil(threads):
    problem = random_dtp(120, 800)
    # The timer's thread can only run if the search lets go of the GIL.
    timer = threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT))
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        timer.start()
        with pytest.raises(KeyboardInterrupt):
            solve(problem, Cdcl(threads=threads), timeout=120)
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, previous)


@pytest.mark.parametrize("spec", ["cdcl:threads=0", "cdcl:propagator=dens", "cdcl:vector=sse"])
def test_a_bad_option_is_refused(spec):
    with pytest.raises(InputError):
        solve(Problem(), spec)


def test_a_vector_path_that_the_processor_lacks_is_refused(monkeypatch):
    monkeypatch.setattr(core, "widest_vector_path", lambda: core.VectorPath.portable)
    assert "portable" in Cdcl().load()
    with pytest.raises(BackendUnavailable, match="avx2"):
        Cdcl(vector="avx2").load()


def test_solving_a_file_imports_no_heavy_library(tmp_path):
    file = tmp_path / "small.dtp"
    file.write_text("a - b <= 3 or b - a <= -9\n")
    script = (
        "import sys; from dtpbench.cli import main; main(['solve', '--json', sys.argv[1]]); "
        "print(sorted({'numpy', 'pandas', 'matplotlib', 'z3', 'rich', 'email'} & set(sys.modules)))"
    )
    output = subprocess.check_output([sys.executable, "-c", script, file], text=True)
    assert '"backend": "cdcl"' in output
    assert output.endswith("[]\n")
