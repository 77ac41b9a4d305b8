"""solve, generate, convert, verify and backends, as a user calls them."""

import json
import os
import shutil
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import pytest

import dtpbench
from dtpbench.cli import main
from dtpbench.generators import diamonds, random_dtp, random_jobshop
from dtpbench.solving import registry
from formats.format_cases import EXAMPLES, content

ANSWERS = {
    "arrivals.txt": "sat",
    "bindery.fjs": "sat",
    "bakery.dtp": "sat",
    "delivery.tn": "sat",
    "ferry.tn": "unsat",
    "garage.txt": "sat",
    "handshake.smt2": "unsat",
    "morning.dtp": "sat",
    "offsite.dtp": "sat",
    "overbooked.dtp": "unsat",
    "roof.rcp": "sat",
    "runway.smt2": "sat",
    "workshop.txt": "sat",
}


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs a command among copies of the examples; gives its exit code, output and errors."""
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return lambda line: (main(line.split()), *capsys.readouterr())


def process(line, data=b"", **environment):
    command = [sys.executable, "-m", "dtpbench", *line.split()]
    return subprocess.run(command, input=data, capture_output=True, env=os.environ | environment)


@pytest.mark.parametrize("example", sorted(os.listdir(EXAMPLES)))
@pytest.mark.parametrize("style", ["", "--json"])
def test_verify_reads_what_solve_prints(run, example, style):
    code, output, _ = run(f"solve {example} {style}")
    status = json.loads(output)["status"] if style else output.split("\n")[0]
    assert (code, status) == (0, ANSWERS[example])
    Path("answer").write_text(output)
    code, output, errors = run(f"verify {example} answer")
    if status == "sat":
        assert (code, output.partition("# total")[0], errors) == (0, "valid\n", "")
    else:
        assert code == 2
        assert "holds no model" in errors


def test_json_values_are_exact(run):
    Path("p.dtp").write_text("flag f\nf\na = 1/3\nb = 1e30")
    answer = json.loads(run("solve p.dtp --json")[1])
    assert answer["model"] == {"a": "1/3", "b": 10**30, "f": True}
    assert set(answer) == {"status", "backend", "seconds", "model", "stats"}


@pytest.mark.parametrize(
    ("line", "code", "message"),
    [
        ("solve missing.dtp", 2, "cannot read missing.dtp"),
        ("solve .", 2, "cannot read ."),
        ("solve morning.dtp --backend cspneg", 2, "did you mean 'cspineg'"),
        ("solve morning.dtp --horizon 5", 2, "not a job shop"),
        ("solve morning.dtp --timeout 0", 3, "timeout"),
        ("sovle morning.dtp", 2, "did you mean 'solve'"),
        ("verify - -", 2, "only one"),
        ("convert morning.dtp out.txt", 2, "use .dtp, .tn or .smt2"),
        ("convert morning.dtp out.tn", 2, "cannot hold the flag 'rainy'"),
        ("convert morning.dtp nowhere/out.dtp", 2, "cannot write"),
        ("convert morning.dtp ferry.tn --format dtp", 2, "--force"),
        ("convert morning.dtp ./morning.dtp --force", 2, "is an input"),
        ("generate random --out ferry.tn", 2, "--force"),
        ("generate random --samples 2", 2, "needs a folder"),
        ("generate random --n 1", 2, "n must be at least 2"),
    ],
)
def test_a_failure_has_a_code_and_a_cause_and_touches_no_file(run, line, code, message):
    found, _, errors = run(line)
    assert found == code
    assert message in errors
    assert sorted(os.listdir()) == sorted(ANSWERS)
    assert all(Path(name).read_bytes() == (EXAMPLES / name).read_bytes() for name in ANSWERS)


def test_a_contradicted_expectation_exits_with_1(run):
    Path("p.dtp").write_text("expect unsat\na <= 1")
    code, _, errors = run("solve p.dtp")
    assert code == 1
    assert "expects unsat" in errors


def test_verify_names_the_broken_constraint_and_a_stray_name(run):
    Path("p.dtp").write_text("a >= 0\nearly: a <= 1")
    Path("answer").write_text("a = +1.5\nb = 0")
    code, output, errors = run("verify p.dtp answer")
    assert (code, output) == (1, "invalid\nconstraint early (line 2) does not hold: a <= 1\n")
    assert "does not mention 'b'" in errors


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "an empty file"),
        ("a = 1\na = 2", "answer:2:1: 'a' is given twice"),
        ("a 1", "answer:1:3: expected '='"),
        ("a =", "answer:1:4: expected a number"),
        ('{"a": 1, "a": 2}', "given twice"),
        ('{\n "a": "n/a"}', "answer:2:2: expected a number or a Boolean for 'a'"),
        ('{"a": 1', "invalid JSON"),
        ('{"a": ' + "[" * 100_000, "nests too deep"),
    ],
    ids=range(8),
)
def test_a_bad_schedule_is_bad_input(run, text, message):
    Path("answer").write_text(text)
    code, _, errors = run("verify morning.dtp answer")
    assert code == 2
    assert message in errors


@pytest.mark.parametrize("extension", ["dtp", "tn", "smt2"])
def test_convert_keeps_a_job_shops_answer(run, extension):
    for horizon, status in ((10, "unsat"), (11, "sat")):
        code, _, errors = run(f"convert workshop.txt out.{extension} --horizon {horizon} --force")
        assert (code, "does not record constraint names" in errors) == (0, extension == "tn")
        assert run(f"solve out.{extension}")[1].split()[0] == status


@pytest.mark.parametrize(
    ("line", "problem"),
    [
        ("random -n 5 -m 7 -k 3 -L 9 --seed 4", random_dtp(5, 7, k=3, L=9, seed=4)),
        ("random --n 10 --ratio 2.5", random_dtp(10, 25)),
        ("jobshop --jobs 3 --machines 2 --horizon 90", random_jobshop(3, 2, horizon=90)),
        ("diamonds --count 2 --side 3 --satisfiable", diamonds(2, side=3, satisfiable=True)),
    ],
)
def test_generate_writes_the_librarys_problem(run, line, problem):
    assert run(f"generate {line} --out p.dtp") == (0, "", "")
    assert content(dtpbench.read("p.dtp")) == content(problem)
    assert run(f"generate {line}")[1] == Path("p.dtp").read_text()


def test_generate_fills_a_folder(run):
    assert run("generate random -n 4 --seed 8 --samples 2 --out a/b --format smtlib")[0] == 0
    assert sorted(os.listdir("a/b")) == [f"random-k2-n4-m24-L100-s{seed}.smt2" for seed in (8, 9)]


def test_backends_shows_versions_options_and_what_is_missing(run, monkeypatch):
    monkeypatch.setattr(registry, "backend_names", lambda: ["cspineg", "tsat", "z3"])
    z3_version = registry.resolve("z3").load()
    monkeypatch.setitem(sys.modules, "z3", None)
    assert "pip install z3-solver" in run("backends")[1]
    monkeypatch.delitem(sys.modules, "z3")
    output = run("backends")[1]
    assert z3_version in output
    assert "engine=" in output
    listed = json.loads(run("backends --json")[1])["backends"]
    assert [entry["available"] for entry in listed] == [True] * 3


def test_version():
    assert process("--version").stdout.decode().split() == ["dtpbench", version("dtpbench")]


def test_a_terminal_without_unicode_loses_nothing(run):
    Path("p.dtp").write_text("開始 = 1\n", encoding="utf-8")
    ascii_only = {"PYTHONIOENCODING": "ascii"}
    converted = process("convert p.dtp -", **ascii_only).stdout
    assert "開始".encode() in converted
    schedule = process("solve -", converted, **ascii_only).stdout
    assert process("verify p.dtp -", schedule, **ascii_only).stdout.split() == [b"valid"]
    refusal = process("verify p.dtp -", b"sat", **ascii_only)
    assert (refusal.returncode, refusal.stderr) == (1, b"")


def test_a_closed_pipe_is_quiet():
    command = [sys.executable, "-m", "dtpbench", "generate", "random", "-m", "10000"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        child.stdout.close()
        assert (child.stderr.read(), child.wait()) == (b"", 0)


@pytest.mark.parametrize("constraint", ["optimal >= 5", "optimal > 5", "optimal <= 5"])
def test_verify_reads_what_minimize_prints(run, constraint):
    Path("plan.dtp").write_text(constraint)
    Path("answer").write_text(run("minimize plan.dtp optimal")[1])
    assert run("verify plan.dtp answer")[:2] == (0, "valid\n")


@pytest.mark.parametrize(
    ("line", "meant"),
    [
        ("solve --timout 3 morning.dtp", "--timeout"),
        ("solve morning.dtp --backends=z3", "--backend"),
        ("generate random --sed 1", "--seed"),
    ],
)
def test_a_mistyped_option_suggests_the_nearest(run, capsys, line, meant):
    with pytest.raises(SystemExit, match="2"):
        run(line)
    assert f"did you mean '{meant}'?" in capsys.readouterr().err


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_a_closed_pipe_keeps_the_exit_code(unbuffered):
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "dtpbench", "verify", EXAMPLES / "morning.dtp", "-"]
    environment = os.environ | {"PYTHONUNBUFFERED": unbuffered}
    with open(writer, "wb") as pipe:
        done = subprocess.run(
            command, input=b"leave = 0", stdout=pipe, stderr=subprocess.PIPE, env=environment
        )
    assert (done.returncode, done.stderr) == (1, b"")


@pytest.mark.parametrize("stream", ["stdin", "stdout"])
def test_a_closed_standard_stream_is_named(run, stream):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, stream, None)
        code, _, errors = run("solve -")
    assert code == 2
    assert "it is closed" in errors


def test_write_takes_a_dash_and_refuses_a_folder(tmp_path, capsys):
    dtpbench.write(dtpbench.Problem("integer"), "-")
    assert "domain integer" in capsys.readouterr().out
    with pytest.raises(dtpbench.InputError, match="folder"):
        dtpbench.write(dtpbench.Problem(), f"{tmp_path}/new/", format="dtp")
    assert not (tmp_path / "new").exists()
