from functools import partial

import pytest

from dtpbench.cli import main
from dtpbench.experiments import paper
from dtpbench.experiments.study import Study


def test_the_command_writes_its_results_and_resumes(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(paper, "run", partial(paper.run, sizes=[6, 8], ratios=[3, 6, 7, 12]))
    arguments = ["paper", "--out", str(tmp_path / "out"), "--timeout", "60", "--samples"]
    assert main([*arguments, "1"]) == 0
    assert "Under 10% of instances are solvable" in capsys.readouterr().out
    assert "| holds |" in (tmp_path / "out/claims.md").read_text()
    for name in ("figure3.png", "figure4.png"):
        assert (tmp_path / "out" / name).read_bytes().startswith(b"\x89PNG")
    first = Study.open(tmp_path / "out/paper.sqlite")
    assert first["solved"].sum() == 2 * 4 * 8

    assert main([*arguments, "2"]) == 0
    second = Study.open(tmp_path / "out/paper.sqlite")
    assert len(second) == 2 * len(first)
    assert set(first["seconds"]) < set(second["seconds"])
    assert [ax.get_title() for ax in paper.figure3(second).axes] == ["(a) n = 6", "(b) n = 8"]
    assert len(paper.figure4(second).axes) == 4


@pytest.mark.parametrize(("name", "out"), [("figure3.png", ""), ("paper.sqlite", ""), ("x", "x")])
def test_an_unrelated_file_is_left_alone(tmp_path, name, out):
    (tmp_path / name).write_text("mine")
    assert main(["paper", "--quick", "--out", str(tmp_path / out)]) == 2
    assert (tmp_path / name).read_text() == "mine"
