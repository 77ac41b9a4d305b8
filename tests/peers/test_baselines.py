"""Z3, Yices, cvc5 and CP-SAT: what the conformance suite's small problems do not reach."""

import csv
import shutil
import subprocess
import sys
import sysconfig
from fractions import Fraction
from itertools import combinations, pairwise

import pytest

import dtpbench
from dtpbench import BackendUnavailable, InputError, Problem, solve
from dtpbench.generators import diamonds, random_dtp, random_jobshop
from dtpbench_z3.engines import ENGINES, best_engine
from peers.peer_cases import loaded

Z3_SPECS = ["z3", *(f"z3:arithmetic={name}" for name in ENGINES)]


def queue(domain, unit, room):
    """Five jobs of one unit each, in any order. It has bounds enough for every dense engine."""
    problem = Problem(domain)
    starts = problem.points(*"abcde")
    for a, b in combinations(starts, 2):
        problem.add((a - b >= unit) | (b - a >= unit))
        for slack in range(4):
            problem.add((a - b).between(-room - slack, room + slack))
    return problem


@pytest.mark.parametrize("spec", [*Z3_SPECS, "yices", "cvc5"])
@pytest.mark.parametrize("domain", ["integer", "real"])
def test_dense_problems_are_exact_at_every_width(spec, domain):
    for unit in (2**18, 2**26, 2**30, 2**32, 2**61, 2**64):
        assert solve(queue(domain, unit, 4 * unit), loaded(spec)).status == "sat"
        assert solve(queue(domain, unit, 4 * unit - 1), spec).status == "unsat"


@pytest.mark.parametrize("spec", ["z3", "yices", "cvc5", "tsat"])
def test_values_longer_than_python_prints(spec):
    problem = Problem()
    value = Fraction(-(10**5000) - 1, 3)
    problem.add(problem.point("a") == value)
    assert solve(problem, loaded(spec)).model == {"a": value}


def test_z3_chooses_its_engine_by_shape():
    real = random_dtp(40, 260)
    real.domain = "real"
    for problem, engine in [
        (random_dtp(40, 260), "default"),
        (random_dtp(40, 260, L=2**31), "floyd-warshall"),
        (real, "floyd-warshall"),
        (random_jobshop(10, 10, horizon=1000), "default"),
        (diamonds(10), "bellman-ford"),
        (random_dtp(1000, 7000), "bellman-ford"),
    ]:
        assert best_engine(problem, lambda: None) == engine


@pytest.mark.parametrize("spec", ["z3", "yices", "cvc5", "cpsat", "tsat", "tsat:loop=classic"])
def test_translation_is_timed_apart(spec):
    result = solve(random_dtp(8, 40), loaded(spec))
    assert 0 < result.translate_seconds < result.seconds


def test_z3_answers_the_easy_files(corpus):
    with (corpus / "expected.tsv").open() as table:
        easy = [row for row in csv.DictReader(table, delimiter="\t") if row["difficulty"] == "easy"]
    assert easy
    for row in easy:
        assert solve(dtpbench.read(corpus / row["file"]), "z3").status == row["expected"], row


def test_cpsat_domains_hold_the_longest_chain():
    for gap in (10**12, -(10**12)):
        problem = Problem("integer")
        for earlier, later in pairwise([0, *problem.points(*"abcdef")]):
            problem.add(later - earlier == gap)
        assert solve(problem, loaded("cpsat")).model["f"] == 6 * gap


def test_cpsat_is_right_or_declines_at_every_width():
    statuses = []
    for bits in range(20, 70, 2):
        tight, short = (queue("integer", 2**bits, 4 * 2**bits - less) for less in (0, 1))
        statuses.append((solve(tight, loaded("cpsat")).status, solve(short, "cpsat").status))
    assert set(statuses) == {("sat", "unsat"), ("unknown", "unknown")}


def test_cpsat_takes_threads():
    assert solve(queue("integer", 3, 11), loaded("cpsat:threads=2")).status == "unsat"
    with pytest.raises(InputError, match="1 or more"):
        solve(Problem(), "cpsat:threads=0")


@pytest.mark.parametrize(
    ("spec", "module", "distribution"),
    [
        ("z3", "z3", "z3-solver"),
        ("tsat", "pysat", "python-sat"),
        ("cvc5", "cvc5", "cvc5"),
        ("cpsat", "ortools.sat.python.cp_model", "ortools"),
    ],
)
def test_a_missing_library_says_what_to_install(spec, module, distribution, monkeypatch):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(BackendUnavailable, match=f"pip install {distribution}"):
        solve(Problem(), spec)


AWKWARD_NAMES = [
    *("two words", "départ", "会议", "1st", "-1", "1.5", "a;b", 'say "hi"', "(x)", "x:y", ":key"),
    *("let", "assert", "check-sat", "Int", "Real", "Bool", "model", "select", "store", "bvadd"),
    *("pi", "e", "sin", "rem", "implies", "iff", "if", "#x1F", "x!1", "_h0", "^", "~", "sat"),
]


@pytest.mark.parametrize("program", ["z3", "yices-smt2"])
@pytest.mark.parametrize("domain", ["integer", "real"])
@pytest.mark.parametrize("status", ["sat", "unsat"])
def test_written_files_run_unchanged(program, domain, status, tmp_path):
    if not (path := shutil.which(program, path=sysconfig.get_path("scripts"))):
        pytest.skip(f"{program} is not installed")
    problem = Problem(domain, expected=status)
    points = problem.points(*AWKWARD_NAMES)
    step = 10**30 + (Fraction(1, 3) if domain == "real" else 0)
    rainy = problem.flag("is it rainy?")
    for earlier, later in pairwise(points):
        problem.add((later - earlier >= step) | (rainy & (~rainy | (later < 0))), later.name)
    problem.add((points[0] >= -step) & ~rainy, "and")
    latest = (len(points) - 2) * step
    problem.add(points[-1] <= latest if status == "sat" else points[-1] < latest)
    dtpbench.write(problem, tmp_path / "awkward.smt2")
    process = subprocess.run([path, tmp_path / "awkward.smt2"], capture_output=True, text=True)
    assert (process.stdout + process.stderr).strip() == status
