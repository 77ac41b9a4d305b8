"""A backend that misbehaves costs one recorded run."""

import os
import sys
from dataclasses import dataclass

import pytest

from dtpbench import BackendUnavailable, Study, compare
from dtpbench.plugin import Backend
from experiments.fakes import Actor, Denier, problem

pytestmark = pytest.mark.skipif(os.name != "posix", reason="the faults need a shell and signals")


def runs_by_name(names, **options):
    study = compare([problem(name) for name in names], Actor(), **options)
    assert list(study["instance"]) == names
    return study.set_index("instance")


def test_each_fault_is_recorded_with_its_cause():
    faults = {
        "segfault": ("crash", "SIGSEGV"),
        "glutton": ("memory", "limit of 300 MiB"),
        "raises": ("error", "KeyError: 'lost'"),
        "nonsense": ("error", "instead of an Answer"),
        "shrug": ("gave up", "too hard"),
        "bad model": ("invalid", "does not hold"),
    }
    runs = runs_by_name([*faults, "noisy", "no model", "fine"], memory=300)
    for name, (outcome, cause) in faults.items():
        run = runs.loc[name]
        assert (run.status, run.outcome, run.solved) == ("unknown", outcome, False)
        assert cause in run.cause
    assert list(runs["outcome"][-3:]) == ["solved", "unverified", "solved"]
    assert list(runs["verified"][-3:]) == [True, False, True]
    assert list(runs.index[runs["fault"].notna()]) == ["bad model"]


def test_timeouts_are_censored_and_keep_what_counters_they_can():
    runs = runs_by_name(["slow", "hang", "late", "fine"], timeout=0.5)
    assert list(runs["outcome"]) == ["timeout", "timeout", "timeout", "solved"]
    assert list(runs["status"]) == ["unknown", "unknown", "unknown", "sat"]
    assert runs.loc["slow", "checks"] == 7
    assert "killed" in runs.loc["hang", "cause"]
    assert runs.loc["hang", "n"] == 1


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can reset the peak")
def test_peak_memory_is_each_runs_own():
    peaks = runs_by_name(["before", "large", "after"])["peak_mib"]
    assert peaks["large"] > peaks["before"] + 40
    assert peaks["large"] > peaks["after"] + 40


def test_a_backend_that_always_crashes_costs_its_runs_and_no_others():
    @dataclass
    class Doomed(Backend):
        def solve(self, problem, run):
            os.abort()

    study = compare([problem("p"), problem("q")], [Doomed(), Actor()], jobs=2)
    assert list(study["outcome"]) == ["crash", "solved"] * 2


def test_a_backend_that_cannot_load_stops_the_study_at_once():
    class Broken(Denier):
        def load(self):
            os.abort()

    with pytest.raises(BackendUnavailable, match=r"Broken cannot be loaded.*SIGABRT"):
        compare(problem("p"), Broken())


def test_a_worker_terminated_from_outside_gets_another_try():
    assert list(compare(problem("terminated"), Actor("log"))["outcome"]) == ["solved"]


def test_a_full_disk_is_not_held_against_the_backend():
    with pytest.raises(OSError, match="No space"):
        compare([problem("fine"), problem("full disk")], Actor(), out="study")
    assert list(Study.open("study")["instance"]) == ["fine"]
