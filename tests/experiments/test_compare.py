"""What `compare` takes, and what it records."""

import json
import subprocess
import sys
import threading
import time
from dataclasses import dataclass
from pathlib import Path

import pandas as pd
import pytest

from dtpbench import InputError, Instance, Problem, compare
from dtpbench.generators import random_dtp
from experiments.fakes import Actor, Denier, problem


def test_real_backends_on_generated_instances():
    instances = [Instance(random_dtp(6, 42, seed=s), family="random", seed=s) for s in range(4)]
    study = compare(instances, "cspineg:engine=python,z3", timeout={"z3": 50}, jobs=2)
    assert isinstance(study, pd.DataFrame)
    assert list(study["backend"]) == ["cspineg:engine=python", "z3"] * 4
    assert list(study["seed"]) == [0, 0, 1, 1, 2, 2, 3, 3]
    assert list(study["timeout"]) == [60, 50] * 4
    assert study["solved"].all()
    assert study.faults().empty
    run = study.iloc[0]
    assert (run.n, run.m, run.ratio, run.family) == (6, 42, 7, "random")
    assert run.checks > 0
    assert json.loads(run.options)["engine"] == "python"
    assert run.seconds == pytest.approx(run.translate_seconds + run.solve_seconds)
    assert min(run.read_seconds, run.translate_seconds, run.cpu_seconds, run.peak_mib) > 0
    assert study["sha256"].nunique() == 4
    assert study.attrs["machines"][0]["host"] == run.machine


def test_loading_and_first_use_are_not_charged():
    @dataclass(frozen=True)
    class SlowStarter(Actor):
        def solve(self, problem, run):
            run.stats["cold"] = int(not hasattr(time, "warmed"))
            time.warmed = True
            return Actor.solve(self, problem, run)

    assert list(compare(problem("p"), SlowStarter())["cold"]) == [0]


def test_a_lazy_iterable_is_read_only_a_little_ahead(tmp_path):
    log = tmp_path / "log"
    log.touch()

    def problems():
        for number in range(40):
            assert number - len(log.read_text().split()) <= 4
            yield problem(f"p{number}")

    assert len(compare(problems(), Actor(str(log)))) == 40


def test_namesakes_and_unnamed_problems_stay_apart():
    study = compare([problem("p"), problem("p"), problem("p #2"), Problem()], Actor())
    assert list(study["instance"][:3]) == ["p", "p #2", "p #2 #2"]
    assert study["instance"][3].startswith("problem-")


def test_a_subclass_of_problem_needs_no_import():
    class Mine(Problem):
        pass

    assert list(compare(Mine(), Actor())["outcome"]) == ["solved"]


def test_a_terminal_gets_a_progress_bar(capsys, monkeypatch):
    compare(problem("p"), Actor())
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    compare([problem("p"), problem("q")], Actor())
    assert "0/2" in capsys.readouterr().err


def test_mappings_give_names_and_equal_backends_run_apart(tmp_path):
    actor = Actor(str(tmp_path / "log"))
    study = compare({"first": problem("p")}, {"a": actor, "b": actor})
    assert study[["instance", "backend"]].values.tolist() == [["first", "a"], ["first", "b"]]
    assert Path("log").read_text().split() == ["p", "p"]


def test_a_folder_is_searched_and_its_strays_are_listed():
    Path("set/deep/.git").mkdir(parents=True)
    for name in ("set/b.dtp", "set/deep/a", "set/._b.dtp", "set/deep/.git/c.dtp"):
        Path(name).write_text("a <= 0\n")
    Path("set/README.md").write_text("Some instances, for you.\n")
    Path("set/deep/loop").symlink_to("..")
    Path("set/broken").symlink_to("nowhere")
    with pytest.warns(UserWarning, match="2 unreadable"):
        study = compare(["set", "./set/b.dtp"], Actor(), out="set/study")
    assert list(study["instance"]) == ["set/b.dtp", "set/deep/a"]
    assert list(study.unreadable) == ["set/README.md", "set/broken"]
    assert study.unreadable["set/README.md"].startswith("set/README.md:1:")


def test_a_counter_cannot_replace_another_column():
    class Clashing(Denier):
        def solve(self, problem, run):
            run.stats.update(seconds=1000, seed=5, n=9)
            return Denier.solve(self, problem, run)

    run = compare(Instance(problem("p"), seed=1, ratio=6), Clashing()).iloc[0]
    assert (run.stats_seconds, run.stats_seed, run.stats_n) == (1000, 5, 9)
    assert (run.seed, run.n, run.ratio) == (1, 1, 6)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"problems": "absent"}, "cannot read absent"),
        ({"problems": []}, "no problems"),
        ({"backends": []}, "no backends"),
        ({"backends": "z4"}, "unknown backend"),
        ({"backends": Actor(threading.Lock())}, "cannot be sent"),
        ({"timeout": {"Actr": 1}}, "did you mean 'Actor'"),
        ({"timeout": float("nan")}, "timeout"),
        ({"memory": 1}, "memory limit"),
        ({"jobs": 0}, "jobs"),
        ({"out": "."}, "not a file"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(InputError, match=message):
        compare(**{"problems": problem("p"), "backends": Actor()} | arguments)


def test_a_parameter_cannot_replace_a_column():
    with pytest.raises(InputError, match="'status'"):
        Instance(problem("p"), status="new")


SCRIPT = """
import dataclasses, dtpbench
from dtpbench.plugin import Answer, Backend
print("top")
WORDS = {{"a", "b", "c"}}
def helper():
    return {constant} + len(WORDS)
@dataclasses.dataclass
class Mine(Backend):
    rule: object = None
    def solve(self, problem, run):
        run.stats["value"] = self.rule()
        return Answer("unsat")
study = dtpbench.compare(dtpbench.Problem(), Mine(lambda: helper()), jobs=2, out="study")
print(study.value[0], study.seconds[0])
"""


def test_a_script_without_a_main_guard_resumes_until_its_code_changes():
    def output(constant):
        Path("script.py").write_text(SCRIPT.format(constant=constant))
        return subprocess.check_output([sys.executable, "script.py"], text=True).split()

    first = output(1)
    assert first[:2] == ["top", "4"]
    assert output(1) == first
    assert output(2)[:2] == ["top", "5"]
