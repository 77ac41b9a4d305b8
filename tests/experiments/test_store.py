"""A study loses no finished run, repeats none, and reuses no stale one."""

import os
import shutil
import signal
import sqlite3
import subprocess
import sys
from collections import Counter
from contextlib import closing
from pathlib import Path

import pytest

from dtpbench import InputError, Study, compare
from experiments.fakes import Actor, Denier, problem
from supervision.processes import eventually, marked

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals and resource limits")
RUNNER = """
import sys
sys.path.insert(0, {tests!r})
from dtpbench import compare
from experiments.fakes import Actor, problem
{before}
compare([problem(f"p{{i}}") for i in range(60)], Actor("log", 0.02), out="study", jobs=2)
"""


def start_runner(before=""):
    script = RUNNER.format(tests=str(Path(__file__).parents[1]), before=before)
    return subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.PIPE, text=True)


def logged():
    return Path("log").read_text().split() if Path("log").exists() else []


def assert_resumes(started_twice_at_most=2):
    kept = Study.open("study").set_index("instance")["seconds"]
    assert 0 < len(kept) < 60
    assert len(logged()) - len(kept) <= started_twice_at_most
    assert start_runner().communicate()[1] == ""
    study = Study.open("study").set_index("instance")
    assert list(study["outcome"]) == ["solved"] * 60
    assert study["seconds"][kept.index].equals(kept)
    assert {Counter(logged())[name] for name in kept.index} == {1}
    assert sorted(os.listdir()) == ["log", "study"]


@posix_only
@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
def test_an_interrupted_study_resumes(name, tmp_path):
    with start_runner("import signal; signal.signal(2, signal.default_int_handler)") as runner:
        eventually(lambda: len(logged()) >= 6)
        runner.send_signal(getattr(signal, name))
        runner.communicate()
    eventually(lambda: not marked(tmp_path))
    assert_resumes()


@posix_only
def test_a_study_resumes_after_a_full_disk():
    cap = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (400_000, 400_000))"
    assert "the same command resumes" in start_runner(cap).communicate()[1]
    assert_resumes(started_twice_at_most=8)


def test_two_runners_share_a_study():
    assert [each.communicate()[1] for each in [start_runner(), start_runner()]] == ["", ""]
    assert list(Study.open("study")["outcome"]) == ["solved"] * 60
    with closing(sqlite3.connect("study")) as connection:
        assert connection.execute("PRAGMA integrity_check").fetchall() == [("ok",)]


def test_only_what_is_new_or_changed_runs():
    def fresh_runs(files, actor=None, **options):
        Path("log").write_text("")
        study = compare(files, {"actor": actor or Actor("log")}, out="study", **options)
        assert list(study["instance"]) == files
        return logged()

    Path("a").write_text("x <= 0")
    Path("b").write_text("x <= 1")
    assert fresh_runs(["a"]) == ["a"]
    assert fresh_runs(["a", "b"]) == ["b"]
    Path("a").write_text("x <= 2")
    assert fresh_runs(["a", "b"]) == ["a"]
    assert fresh_runs(["b"], Actor("log", 0.001)) == ["b"]
    assert fresh_runs(["b"], timeout=30) == ["b"]
    assert fresh_runs(["b"], memory=999) == ["b"]
    assert fresh_runs(["b"], horizon=5) == ["b"]
    assert fresh_runs(["a", "b"]) == []
    assert Study.open("study")["timeout"].tolist() == [60, 60]


def test_a_changed_problem_retires_every_backends_runs():
    compare(problem("p"), [Actor(), Denier()], out="study")
    changed = problem("p")
    changed.add(changed.point("a") >= 1)
    assert compare(changed, Denier(), out="study").faults().empty
    assert list(Study.open("study")["backend"]) == ["Denier"]


def test_a_new_backend_is_checked_against_the_stored_ones():
    compare(problem("p"), Actor("log"), out="study")
    added = compare(problem("p"), Denier(), out="study")
    assert list(added["fault"]) == [
        "disagreement: says unsat, but Actor:log=log has a verified model"
    ]
    assert len(Study.open("study")) == 2
    assert logged() == ["p"]


@posix_only
def test_a_changed_program_runs_again():
    for verdict in ("unsat", "unknown"):
        Path("solver").write_text(f"#!/bin/sh\necho {verdict}\n")
        Path("solver").chmod(0o755)
        assert list(compare(problem("p"), "smtlib:command=./solver", out="study").status) == [
            verdict
        ]


def test_format_1_still_opens_and_takes_more_runs():
    shutil.copy(Path(__file__).with_name("format-1.study"), "study")
    study = Study.open("study")
    assert study[
        ["instance", "backend", "status", "outcome", "seconds", "checks"]
    ].values.tolist() == [
        ["first", "quick", "sat", "solved", 0.5, 50],
        ["first", "slow", "sat", "unverified", 2.0, 200],
        ["second", "quick", "unsat", "solved", 1.0, 100],
        ["second", "slow", "unknown", "timeout", 10.0, 1000],
    ]
    compare(problem("third"), Actor(), out="study")
    assert len(Study.open("study")) == 5


def sqlite_file(*statements):
    with closing(sqlite3.connect("study")) as connection:
        connection.executescript(";".join(statements))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Path("study").write_text("a - b <= 5\n" * 100), "not a dtpbench study"),
        (lambda: Path("study").write_text("x"), "not a dtpbench study"),
        (lambda: sqlite_file("CREATE TABLE runs (id)"), "not a dtpbench study"),
        (
            lambda: sqlite_file("PRAGMA application_id = 0x44545042", "PRAGMA user_version = 99"),
            "format 99",
        ),
        (
            lambda: Path("study").write_bytes(
                Path(__file__).with_name("format-1.study").read_bytes()[:9000]
            ),
            "malformed",
        ),
    ],
)
def test_a_foreign_newer_or_damaged_file_is_refused_and_untouched(make, message):
    make()
    before = Path("study").read_bytes()
    with pytest.raises(InputError, match=message):
        compare(problem("p"), Actor(), out="study")
    with pytest.raises(InputError, match=message):
        Study.open("study")
    assert Path("study").read_bytes() == before
    assert os.listdir() == ["study"]


@pytest.mark.parametrize("mode", ["WAL", "DELETE"])
@pytest.mark.parametrize("use", [Study.open, lambda path: compare([problem("p")], "csp", out=path)])
def test_another_programs_database_keeps_its_log_and_journal(use, mode):
    os.mkdir("live")
    with closing(sqlite3.connect("live/a?b#c", isolation_level=None)) as connection:
        connection.execute(f"PRAGMA journal_mode = {mode}")
        connection.execute("PRAGMA cache_size = 1")
        connection.execute("CREATE TABLE notes (text)")
        connection.execute("BEGIN")
        connection.execute("INSERT INTO notes VALUES (zeroblob(100000))")
        # As the program would leave it if it were killed now.
        left = Path(shutil.copytree("live", "left"))
    before = {file: file.read_bytes() for file in left.iterdir()}
    assert len(before) > 1
    with pytest.raises(InputError, match="is not a dtpbench study"):
        use(left / "a?b#c")
    assert {file: file.read_bytes() for file in left.iterdir()} == before
