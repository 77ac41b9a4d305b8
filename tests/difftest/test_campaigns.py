"""Whole campaigns, from Python and from the command line."""

import os
import shlex
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

from difftest.broken import deciding, editing
from dtpbench import InputError, read, solve, write
from dtpbench.cli import main
from dtpbench.difftest import brute_force, fuzz, shrink
from dtpbench.difftest.judging.panel import Panel
from dtpbench.difftest.shrinking.single import failures_on
from dtpbench.generators import random_dtp
from dtpbench.plugin import Answer

PLAIN = {"large": 0, "tasks": 0, "optima": 0}
QUICK = {"large": 0, "timeout": 30, "shrink_seconds": 600}


class LiesWithoutModel(deciding.Sound):
    def solve(self, problem, run):
        return Answer("sat")


class RefusesLongProblems(deciding.Sound):
    def solve(self, problem, run):
        return Answer("unsat") if len(problem.constraints) > 6 else super().solve(problem, run)


class SlowOnce(deciding.Sound):
    def __init__(self, marker):
        self.marker = marker

    def solve(self, problem, run):
        if not self.marker.exists():
            self.marker.touch()
            time.sleep(60)
        return super().solve(problem, run)


class SlowToStart(deciding.Sound):
    """Like a backend that imports a library in its first solve in each process."""

    def solve(self, problem, run):
        if "WARMED_UP" not in os.environ:
            os.environ["WARMED_UP"] = "yes"
            time.sleep(run.remaining + 0.01)
        return super().solve(problem, run)


class StallsTheJudge(deciding.Sound):
    """Holds its worker up between two calls, as a suspended machine would."""

    def load(self):
        verdict = Panel.verdict
        Panel.verdict = lambda *arguments: (time.sleep(2), verdict(*arguments))[1]
        return super().load()


@pytest.fixture
def always_unsat(tmp_path, monkeypatch):
    """The SPEC of an external program, with a space in its command."""
    monkeypatch.chdir(tmp_path)
    Path("solver.py").write_text("print('unsat')")
    return f"smtlib:command={shlex.join([sys.executable, '-S', 'solver.py'])}"


def test_a_short_campaign_over_the_built_in_backends():
    backends = "cdcl,cdcl:propagator=sparse,cspineg,cspiiac,tsat-is2,z3"
    campaign = fuzz(backends, cases=300, seed=1, jobs=2, **QUICK)
    assert campaign.passed, campaign
    assert set(campaign.answered.values()) == {300}
    assert campaign.edit_sequences["cdcl"] == 60
    for mix in (campaign.mix, campaign.task_mix):
        assert (
            0.35 < sum(n for (_, status), n in mix.items() if status == "sat") / mix.total() < 0.65
        )
    assert campaign.extras["z3", "task cases", True] == campaign.task_mix.total() > 90
    assert campaign.extras["z3", "optima", True] > 30
    assert campaign.extras["cdcl", "task edit sequences", True] > 10


def test_clause_learning_on_large_cases():
    backends = [f"cdcl:propagator={name}" for name in ("dense", "sparse", "graph")]
    campaign = fuzz(backends, cases=20, large=1, timeout=0.5)
    assert campaign.passed, campaign
    assert all(family.startswith("large") for family, _ in campaign.mix + campaign.task_mix)


def test_jobs_do_not_change_what_is_found():
    one, three = (fuzz(deciding.HalfAnInterval(), cases=62, jobs=jobs, **QUICK) for jobs in (1, 3))
    assert one.cases == 62
    assert (one.mix, list(map(str, one.findings))) == (three.mix, list(map(str, three.findings)))


def test_duplicates_are_grouped_and_written_in_both_formats(tmp_path):
    backend = deciding.ZeroCycleIsNegative()
    campaign = fuzz([backend, "cspineg"], cases=300, out=tmp_path, **QUICK)
    (finding,) = campaign.findings
    assert finding.backends == ("ZeroCycleIsNegative",)
    assert finding.count > 10
    assert sorted(path.suffix for path in tmp_path.iterdir()) == [".dtp", ".smt2"]
    for path in tmp_path.iterdir():
        assert (read(path).expected, solve(read(path), backend).status) == ("sat", "unsat")


def test_an_edited_file_is_not_overwritten(tmp_path):
    def run():
        return fuzz(deciding.SwappedAmv(), cases=50, stop_after=1, out=tmp_path, **QUICK)

    edited = run().findings[0].examples[0].files[0]
    edited.write_text("# my notes")
    assert edited not in run().findings[0].examples[0].files
    assert edited.read_text() == "# my notes"


def test_a_written_edit_sequence_replays(tmp_path):
    fuzz(editing.ShortCore(), cases=500, stop_after=1, out=tmp_path, **QUICK)
    (path,) = tmp_path.iterdir()
    assert failures_on(read(path), Panel.of(editing.Incremental(), 30)) == []
    (failure,) = failures_on(read(path), Panel.of(editing.ShortCore(), 30))
    assert failure.title == "ShortCore: wrong unsat in an edit sequence"


def test_a_crash_costs_the_other_backends_no_case():
    backends = [deciding.KilledByFlags(), "cspineg"]
    campaign = fuzz(backends, cases=12, timeout=30, shrink_seconds=0, **PLAIN)
    (finding,) = campaign.findings
    assert (campaign.cases, campaign.answered["cspineg"]) == (12, 12)
    assert campaign.unanswered["KilledByFlags"] == finding.count > 0


def test_an_overrun_that_does_not_recur_is_no_finding(tmp_path):
    campaign = fuzz(SlowOnce(tmp_path / "marker"), cases=3, timeout=0.4, **PLAIN)
    assert campaign.findings == []
    assert campaign.unanswered["SlowOnce"] >= 1


def test_a_slow_first_solve_is_no_finding():
    campaign = fuzz(SlowToStart(), cases=3, large=0, timeout=1)
    assert campaign.findings == []
    assert campaign.unanswered["SlowToStart"] >= 1


def test_answering_nothing_is_not_a_pass():
    campaign = fuzz([deciding.Silent(), "cspineg"], cases=10, **QUICK)
    assert not campaign.passed
    assert str(campaign).endswith("INCONCLUSIVE: no answer at all from Silent")


def test_ctrl_c_keeps_what_was_found(tmp_path):
    def interrupt(done, news):
        if news:
            raise KeyboardInterrupt

    campaign = fuzz(deciding.SwappedAmv(), cases=10**9, out=tmp_path, progress=interrupt, **QUICK)
    assert campaign.interrupted
    assert campaign.findings[0].examples[0].files[0].exists()


def test_shrink_asks_a_second_opinion_on_a_large_problem():
    problem = random_dtp(25, 130, seed=1)
    problem.expected = "sat"
    (finding,) = shrink(problem, RefusesLongProblems(), seconds=600)
    assert (finding.kind, len(finding.problem.constraints)) == ("wrong unsat", 7)


def test_a_stated_answer_is_no_proof():
    problem = random_dtp(25, 200, seed=1)
    problem.expected = "sat"
    (failure,) = failures_on(problem, Panel.of("cspineg", 30))
    assert failure.title == "cspineg: disagreement"
    assert failure.detail == "the problem says that it is sat; nothing proves who is wrong"


def test_shrinking_turns_a_disagreement_into_a_proof():
    problem = random_dtp(12, 110, seed=1)
    assert brute_force(problem, effort=50_000).status == "unknown"
    (finding,) = shrink(problem, [LiesWithoutModel(), "cspineg"], seconds=600)
    assert finding.title == "LiesWithoutModel: wrong sat"
    assert len(finding.problem.constraints) == 1


def test_a_binary_is_caught_and_the_printed_command_replays_it(always_unsat, capsys):
    options = ["--cases", "5", "--stop-after", "1", "--timeout", "30", "--out", "my failures"]
    assert main(["fuzz", "--backends", always_unsat, *options]) == 1
    replay = shlex.split(capsys.readouterr().out.partition("replay: ")[2].splitlines()[0])
    assert main(replay[1:]) == 1
    assert "wrong unsat" in capsys.readouterr().out
    assert main(["fuzz", "--replay", replay[3], "--backends", "cspineg"]) == 0


def test_the_shrink_command(always_unsat, capsys):
    write(random_dtp(5, 12), "mine.smt2")
    original = Path("mine.smt2").read_text()
    assert main(["shrink", "mine.smt2", "--backends", "cspineg"]) == 0
    assert "nothing to shrink" in capsys.readouterr().out
    assert not Path("fuzz-failures").exists()
    assert main(["shrink", "mine.smt2", "--backend", always_unsat]) == 1
    assert [len(read(path).constraints) for path in Path("fuzz-failures").iterdir()] == [0, 0]
    assert Path("mine.smt2").read_text() == original


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGINT")
def test_the_command_reports_after_a_real_ctrl_c(always_unsat):
    command = [sys.executable, "-m", "dtpbench", "fuzz", "--backends", always_unsat]
    with subprocess.Popen(
        [*command, "--seconds", "600", "--timeout", "30"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        # A test run in the background inherits an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        news = process.stderr.readline()
        process.send_signal(signal.SIGINT)
        report, _ = process.communicate()
    assert "wrong unsat" in news
    assert (process.returncode, "interrupted" in report) == (1, True)
    assert list(Path("fuzz-failures").glob("*.dtp"))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--cases", "0"], "cases must be at least 1"),
        (["--jobs", "0"], "jobs must be at least 1"),
        (["--first", "-1"], "first must be at least 0"),
        (["--large", "5"], "from 0 to 1"),
        (["--tasks", "2"], "tasks is a share"),
        (["--optima", "-1"], "optima is a share"),
        (["--timeout", "0"], "more than zero"),
        (["--seconds", "0"], "more than zero"),
        (["--backends", "zz3"], "did you mean 'z3'"),
        (["--backends", "smtlib:command=./missing"], "missing"),
        (["--out", __file__], "is not a folder"),
        (["--replay", "missing.dtp"], "missing.dtp"),
    ],
)
def test_bad_usage(options, message, capsys):
    assert main(["fuzz", *options]) == 2
    assert message in capsys.readouterr().err


def test_no_backends():
    with pytest.raises(InputError, match="at least one backend"):
        fuzz([])


def test_a_stall_outside_any_backend_does_not_end_the_campaign():
    campaign = fuzz(StallsTheJudge(), cases=1, timeout=0.1, **PLAIN)
    assert (campaign.cases, campaign.findings) == (1, [])
