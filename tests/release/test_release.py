"""Programs written for the first release keep working, and what it stored keeps its meaning."""

import json
import shutil
from pathlib import Path

import pytest

import dtpbench
from dtpbench.cli import main
from release import observed
from release.observed import WRITTEN
from release.old_plugins import Lowered, Scripted, Stated
from release.surface import breaks, describe, surface


def recorded(name):
    return json.loads((WRITTEN / f"{name}.json").read_text())


def test_every_public_name_signature_and_option_is_kept():
    assert breaks(recorded("surface"), surface()) == []


@pytest.mark.parametrize(
    ("later", "is_kept"),
    [
        (lambda a, b=1, *, c=2: 0, True),
        (lambda a=0, b=1, new=0, *, newer=0, c=2: 0, True),
        (lambda a, b=1, c=2, **rest: 0, True),
        (lambda a, b=1: 0, False),
        (lambda a, b=3, *, c=2: 0, False),
        (lambda a, b, *, c=2: 0, False),
        (lambda a, new=0, b=1, *, c=2: 0, False),
        (lambda a, *, b=1, c=2: 0, False),
        (lambda a, /, b=1, *, c=2: 0, False),
        (lambda renamed, b=1, *, c=2: 0, False),
        (lambda a, b=1, *, c=2, new: 0, False),
        (None, False),
    ],
)
def test_an_addition_passes_and_a_break_does_not(later, is_kept):
    first = describe("f", lambda a, b=1, *, c=2: 0)
    assert (breaks(first, describe("f", later)) == []) == is_kept


@pytest.mark.parametrize("command", observed.COMMANDS)
def test_json_keys_and_exit_codes_are_kept(command):
    before, now = recorded("commands")[command], observed.json_keys(command)
    assert set(before["keys"]) - set(now["keys"]) == set()
    assert now["exit"] == before["exit"]


@pytest.mark.parametrize("name", observed.PROBLEMS)
def test_a_file_gives_the_same_points_and_constraints(name):
    assert observed.contents(name) == recorded("problems")[name]


def test_a_horizon_gives_the_same_constraints():
    assert observed.contents("shop.txt", horizon=9) == recorded("horizon")


def test_a_job_shops_pairs_keep_their_names_and_places():
    shop = dtpbench.read(WRITTEN / "shop.txt")
    shop.add(shop.point("makespan") >= 1)
    faults = dtpbench.verify(shop, dict.fromkeys(shop.point_names, 0))
    assert len(faults) == 13
    assert faults[-2:] == [
        "constraint m2_j1_o2_j2_o0 (line 3) does not hold: "
        "j1_o2 - j2_o0 <= -1 or j2_o0 - j1_o2 <= -3",
        "constraint #22 does not hold: makespan >= 1",
    ]
    shop.add(shop.point("makespan") <= 0)
    assert dtpbench.explain(shop).conflict == ["#22", "#23"]


def test_a_study_knows_a_job_shop_by_the_same_hash_and_size():
    (run,) = dtpbench.compare(dtpbench.read(WRITTEN / "shop.txt"), ["csp"]).itertuples()
    assert (run.m, run.sha256[:16]) == (21, "91551a5c9480dc0b")


@pytest.mark.parametrize("backend", ["cspi", Lowered(seed=1), Stated(), Scripted()])
def test_an_old_plugin_gives_the_same_answers(backend):
    problems = [dtpbench.read(WRITTEN / f"{name}.dtp") for name in ("kitchen", "shifts", "clash")]
    problems += [dtpbench.read(WRITTEN / "shop.txt", horizon=horizon) for horizon in (7, 6)]
    answers = [dtpbench.solve(problem, backend).status for problem in problems]
    assert answers == ["sat", "sat", "unsat", "sat", "unsat"]


@pytest.fixture
def in_a_copy(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(WRITTEN, tmp_path / "written"))


@pytest.mark.usefixtures("in_a_copy")
def test_a_study_opens_whole_and_takes_more_runs():
    now = observed.tables("first.study")
    for name, columns in recorded("study").items():
        assert {column: now[name].get(column) for column in columns} == columns
    dtpbench.compare("clash.dtp", ["csp"], out="first.study")
    assert dtpbench.Study.open("first.study")["solved"].tolist() == [True] * 7


@pytest.mark.usefixtures("in_a_copy")
@pytest.mark.parametrize(
    ("option", "file"),
    [("--markdown", "summary.md"), ("--latex", "summary.tex"), ("--csv", "runs.csv")],
)
def test_a_report_replaces_the_releases_export_and_then_its_own(option, file):
    Path(file).write_text(Path(file).read_text() + "stale")
    assert [main(["report", "first.study", option, file]) for _ in range(2)] == [0, 0]
    assert "stale" not in Path(file).read_text()
