import csv
import os
from pathlib import Path

import pytest

from dtpbench.cli import main
from experiments.results import store_results

PYTHON = "cspineg:engine=python"


@pytest.fixture(autouse=True)
def folder():
    Path("set").mkdir()
    Path("set/[red]easy.dtp").write_text("a - b <= -1\n")
    Path("set/notes.txt").write_text("These are my instances.\n")


def solver(script):
    if os.name != "posix":
        pytest.skip("needs a shell")
    Path("solver").write_text(f"#!/bin/sh\n{script}\n")
    Path("solver").chmod(0o755)
    return "smtlib:command=./solver"


def test_compare_then_report(capsys):
    assert main(["compare", "set", "--backends", PYTHON, "--out", "new/study"]) == 0
    out, err = capsys.readouterr()
    assert "set/[red]easy.dtp" in out
    assert "unreadable: set/notes.txt:1:" in err
    exports = ["--csv", "runs.csv", "--html", "r.html", "--markdown", "r.md", "--latex", "r.tex"]
    for _ in range(2):
        assert main(["report", "new/study", *exports]) == 0
        assert capsys.readouterr() == (out, err)
    (row,) = csv.DictReader(Path("runs.csv").read_text().splitlines())
    assert (row["backend"], row["status"], row["nodes"].isdigit()) == (PYTHON, "sat", True)
    assert "notes.txt" in Path("r.html").read_text()


def test_a_disagreement_names_the_instance(capsys):
    assert main(["compare", "set", "--backends", f"{solver('echo unsat')},{PYTHON}"]) == 1
    assert "on set/[red]easy.dtp: disagreement" in capsys.readouterr().err


def test_a_contradicted_status_names_the_instance(capsys):
    Path("p.smt2").write_text(
        "(set-info :status unsat)(declare-const a Int)(assert (<= a 0))(check-sat)"
    )
    assert main(["compare", "p.smt2", "--backends", PYTHON, "--out", "study"]) == 1
    assert "p.smt2: has a verified model, but the expected" in capsys.readouterr().err
    assert main(["report", "study"]) == 1


def test_no_answer_at_all(capsys):
    assert main(["compare", "set", "--backends", solver("echo rubbish")]) == 3
    assert "rubbish" in capsys.readouterr().err


def test_a_named_file_must_be_readable(capsys):
    assert main(["compare", "set/notes.txt", "--backends", PYTHON]) == 2
    assert main(["compare", "./set/notes.txt", "set", "--backends", PYTHON]) == 2
    assert capsys.readouterr().err.count("set/notes.txt:1:") == 2


def test_a_horizon_reaches_job_shops_only(capsys):
    Path("set/shop").write_text("2 1\n0 3\n0 4\n")
    assert main(["compare", "set", "--backends", PYTHON, "--horizon", "6", "--out", "study"]) == 0
    capsys.readouterr()
    assert main(["report", "study", "--csv", "-"]) == 0
    rows = csv.DictReader(capsys.readouterr().out.splitlines())
    assert [row["status"] for row in rows] == ["sat", "unsat"]


def test_a_report_destroys_nothing():
    store_results("study", {"a": {"p": ("sat", 1)}})
    assert main(["report", "study", "--csv", "study", "--force"]) == 2
    assert main(["report", "study", "--csv", "set/notes.txt"]) == 2
    assert main(["report", "study", "--csv", "same", "--latex", "same"]) == 2
    assert main(["report", "absent"]) == 2
    assert sorted(os.listdir()) == ["set", "study"]
    assert Path("set/notes.txt").read_text() == "These are my instances.\n"
    assert main(["report", "study", "--csv", "set/notes.txt", "--force"]) == 0


def test_paths_may_follow_the_backends(capsys):
    assert main(["compare", "--backends", PYTHON, "set"]) == 0
    assert "instances: 1" in capsys.readouterr().out
    assert main(["compare", "--backends", PYTHON]) == 2
    assert "needs a PATH" in capsys.readouterr().err
