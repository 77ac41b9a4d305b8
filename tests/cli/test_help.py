"""Each `--help` ends with an example that works."""

import shlex

import pytest

from dtpbench.cli import COMMANDS, _parse, main
from dtpbench.cli.examples import EXAMPLES

FAMILIES = ["generate random", "generate wishes", "generate jobshop", "generate diamonds"]


def example_of(command, capsys):
    capsys.readouterr()
    with pytest.raises(SystemExit):
        main([*command.split(), "--help"])
    *_, heading, line = capsys.readouterr().out.splitlines()
    assert heading == "example:"
    assert line.startswith(f"  dtpbench {command}")
    return shlex.split(line)[1:]


def test_no_example_is_left_over():
    assert len(EXAMPLES) == len(["", *COMMANDS, *FAMILIES])


@pytest.mark.parametrize("command", ["smt", "compare", "report", "paper", "fuzz", "shrink"])
def test_a_slow_example_parses(command, capsys):
    assert _parse(example_of(command, capsys)).run.__module__.endswith(command)


@pytest.mark.parametrize(
    "command",
    ["", "solve", "explain", "minimize", "convert", "verify", "backends", "generate", *FAMILIES],
)
def test_a_quick_example_runs(command, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "plan.dtp").write_text("end - start >= 5\n")
    (tmp_path / "schedule.txt").write_text("start = 0\nend = 5\n")
    assert main(example_of(command, capsys)) == 0
