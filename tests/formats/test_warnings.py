"""A doubtful file keeps its meaning, and its reader says so once."""

import warnings

import pytest

import dtpbench
from dtpbench.cli import main
from formats.format_cases import content, read_text


@pytest.mark.parametrize(
    "text",
    [
        "a <= 1\nwarm-up <= 5",
        "a <= 1\nwarm–up <= 5 or warm-up >= 9\nwarm-up >= 0",
        "# warm up\nup: 0 <= warm-up # up",
        '"warm up" <= 1\nwarm-up <= 5',
        "a <= 1\nwarm-1 <= 5\nwarm-2 >= 9",
    ],
)
def test_a_hyphen_that_may_be_part_of_a_name(text):
    with pytest.warns(dtpbench.ReadWarning, match="^input:2: 'warm-.*' is read as") as caught:
        problem = read_text(text)
    assert [each.filename for each in caught] == [read_text.__code__.co_filename]
    assert content(problem) == content(read_text(text.replace("-", " - ").replace("–", " - ")))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text",
    [
        "warm - up <= 5",
        '"warm-up" - a <= 5',
        "warm-up: a - b <= 5 # cool-down",
        "warm-up <= 5\nup >= 0",
        'warm-up <= 5\n"warm" >= 0',
        "point warm\nwarm-up <= 5",
        "b-a <= 5\nc-b <= 5",
        "b-a <= 5\na-b <= 5",
        "a-1 <= b\nb - c <= 1e-3",
    ],
)
def test_a_subtraction_that_is_meant(text):
    assert read_text(text).constraints


@pytest.mark.parametrize("command", ["solve", "explain", "compare --backends cdcl,cspineg --"])
def test_a_command_prints_one_line(command, tmp_path, capfd):
    (path := tmp_path / "plan.dtp").write_text("a <= 1\nwarm-up <= 5\n")
    with warnings.catch_warnings(action="error", category=dtpbench.ReadWarning):
        assert main([*command.split(), str(path)]) == 0
    (line,) = capfd.readouterr().err.splitlines()
    assert line.startswith(f"dtpbench: warning: {path}:2: 'warm-up' is read as 'warm' minus 'up'")
