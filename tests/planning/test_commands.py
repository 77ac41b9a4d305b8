import json

import pytest

from dtpbench.cli import main

PLAN = "opens: a >= 10\ntakes: b - a > 5\n"
SHOP = "2 2\n0 3 1 2\n0 2 1 4\n"


@pytest.fixture
def command(tmp_path, capsys):
    def run(name, text, *options):
        (tmp_path / "problem").write_text(text)
        code = main([name, str(tmp_path / "problem"), *options])
        out, err = capsys.readouterr()
        return code, json.loads(out) if "--json" in options else out, err

    return run


def test_explain(command):
    code, found, _ = command("explain", PLAN + "c >= 0\ncloses: b <= 14.5", "--json")
    assert (code, found["conflict"], found["minimal"]) == (0, ["opens", "takes", "closes"], True)
    assert [each["line"] for each in found["constraints"]] == [1, 2, 4]
    assert (found["cycle"]["excess"], found["cycle"]["strict"]) == ("1/2", True)
    code, out, _ = command("explain", PLAN)
    assert (code, out.split()[0]) == (0, "sat")
    assert command("explain", PLAN, "--json")[1]["conflict"] == []


def test_minimize_needs_no_point_for_a_job_shop(command):
    code, found, progress = command("minimize", SHOP, "--json")
    assert (code, found["objective"], found["optimal"]) == (0, 8, True)
    assert found["model"]["makespan"] == 8
    assert "feasible 8" in progress
    code, out, progress = command("minimize", SHOP, "--quiet")
    assert (code, out.splitlines()[0], progress) == (0, "optimal 8", "")


def test_minimize_takes_a_difference_after_an_option(command):
    code, found, _ = command("minimize", PLAN, "--json", "b - a")
    assert (code, found["status"], found["objective"], found["optimal"]) == (0, "infimum", 5, False)


def test_minimize_asks_for_a_point(command):
    code, _, error = command("minimize", PLAN)
    assert code == 2
    assert "say which POINT" in error


@pytest.mark.parametrize("name", ["explain", "minimize"])
def test_a_timeout_exits_with_3(command, name):
    code, found, _ = command(name, SHOP, "--timeout", "0", "--json")
    assert (code, found["status"], found["reason"]) == (3, "unknown", "timeout")


def test_solve_shows_windows_that_verify_can_read(command, tmp_path):
    _, found, _ = command("solve", PLAN, "--windows", "--json")
    ends = {"earliest": 15, "latest": None, "earliest_open": True, "latest_open": False}
    assert found["windows"]["b"] == ends
    _, out, _ = command("solve", PLAN, "--windows")
    assert "# (15, inf)" in out
    (tmp_path / "schedule").write_text(out)
    assert command("verify", PLAN, str(tmp_path / "schedule"))[0] == 0


@pytest.mark.parametrize("text", ['"b c" - é', '"b c" − e\u0301', "b c-é"])
def test_an_objective_is_spelt_as_in_a_file(command, text):
    assert command("minimize", '"b c" - é >= 5', text, "--json")[1]["objective"] == 5


def test_a_mistyped_point_to_hold_is_refused_whatever_the_answer(command):
    code, _, err = command("solve", "start <= 0 and start >= 1", "--hold", "strat")
    assert (code, "did you mean 'start'" in err) == (2, True)
