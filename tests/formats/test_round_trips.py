import csv
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given, settings

import dtpbench
from dtpbench import InputError
from dtpbench.formats import render
from dtpbench.generators import random_dtp
from formats.format_cases import AWKWARD_NAMES, assignments, holds, problems, read_text


@pytest.mark.parametrize("kind", ["dtp", "smtlib"])
@given(problem=problems())
def test_a_written_problem_has_the_same_solutions(kind, problem):
    copy = read_text(render(problem, kind))
    assert (copy.domain, copy.expected) == (problem.domain, problem.expected)
    assert (copy.point_names, copy.flag_names) == (problem.point_names, problem.flag_names)
    if kind == "dtp":
        assert [c.name for c in copy.constraints] == [c.name for c in problem.constraints]
    for model in assignments(problem, 20):
        assert holds(copy, model) == holds(problem, model)


@pytest.mark.parametrize(
    "text",
    [
        "1 <= a - b <= 2 or b - c >= 0.5 or a = -1",
        "a <= 1 and b <= 0 and 0 <= c - a <= 1/3",
        "a - b <= 2 and a - b <= 1 or false or _ZERO_ >= 1",
        "a <= 1 or true\nb <= 0",
        "a <= 1\nfalse",
        "domain integer\na - b < 1 or c > 1.5\nb != c",
    ],
)
def test_tn_has_the_same_solutions_with_its_own_point_for_time_zero(text):
    problem = read_text(text)
    copy = read_text(render(problem, "tn"))
    for model in assignments(problem, 300):
        assert holds(copy, dict.fromkeys(copy.point_names, 0) | model) == holds(problem, model)


@pytest.mark.parametrize(
    ("text", "kind", "reason"),
    [
        ("n: a < 1", "tn", "constraint n: it has a strict bound over the reals"),
        ("flag p", "tn", "the flag 'p'"),
        ("a <= 1 and b <= 1 or a >= 5", "tn", "more than one pair of points"),
        ('"a b" <= 1', "tn", "the name 'a b'"),
        ("abs <= 1", "smtlib", "the name 'abs'"),
        ('"a|b" <= 1', "smtlib", "rename it"),
    ],
)
def test_a_format_says_what_it_cannot_hold(text, kind, reason):
    with pytest.raises(InputError, match=reason):
        render(read_text(text), kind)


@pytest.mark.parametrize("program", ["z3", "yices-smt2"])
@settings(max_examples=40)
@given(problem=problems([*AWKWARD_NAMES, "pi", "select", "implies", "let", "Int"]))
def test_written_smtlib_runs_unchanged(program, problem):
    command = shutil.which(program, path=Path(sys.executable).parent) or shutil.which(program)
    if command is None:
        pytest.skip(f"{program} is not installed")
    problem.expected = None
    script = render(problem, "smtlib").encode()
    run = subprocess.run([command, *["-in"] * (program == "z3")], input=script, capture_output=True)
    assert run.stdout.decode().strip() == dtpbench.solve(problem, "z3").status


@pytest.mark.parametrize("name", ["p.dtp", "p.tn", "P.SMT2"])
def test_write_then_read(tmp_path, name):
    problem = random_dtp(5, 12)
    dtpbench.write(problem, tmp_path / name)
    copy = dtpbench.read(tmp_path / name)
    assert [c.disjuncts for c in copy.constraints] == [c.disjuncts for c in problem.constraints]
    assert [path.name for path in tmp_path.iterdir()] == [name]


def table(path):
    return list(csv.DictReader(path.read_text().splitlines(), delimiter="\t"))


def test_every_public_problem_is_read_and_survives_dtp(corpus):
    for row in table(corpus / "expected.tsv"):
        problem = dtpbench.read(corpus / row["file"])
        assert problem.constraints, row
        assert problem.expected in (None, row["expected"]), row
        if row["file"].startswith("tn/"):
            copy = read_text(render(problem, "dtp"))
            assert [c.disjuncts for c in copy.constraints] == [
                c.disjuncts for c in problem.constraints
            ], row


def test_every_public_job_shop_is_read(corpus):
    for row in table(corpus / "optima.tsv"):
        jobs, machines = int(row["jobs"]), int(row["machines"])
        problem = dtpbench.read(corpus / row["file"])
        assert len(problem.point_names) == jobs * machines + 1
        pairs = [each for each in problem.constraints if len(each.disjuncts) == 2]
        assert len(pairs) == machines * jobs * (jobs - 1) // 2


def test_a_public_job_shop_has_its_published_optimum(corpus):
    shops = [dtpbench.read(corpus / "jobshop" / "ft06", horizon=horizon) for horizon in (54, 55)]
    assert [dtpbench.solve(shop, "z3").status for shop in shops] == ["unsat", "sat"]
