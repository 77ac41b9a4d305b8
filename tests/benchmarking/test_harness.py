"""The benchmarks' harness, which decides what every published ratio means."""

import sys
from pathlib import Path

import pytest

from benchmarks.harness import Bench, Case, Timing, race, run_program, versus
from peers.peer_cases import loaded


def timings(**solvers):
    return [
        Timing(solver, str(index), seconds)
        for solver, times in solvers.items()
        for index, seconds in enumerate(times)
    ]


def test_a_ratio_with_penalties_comes_with_what_both_solved():
    runs = timings(us=[1, 1, 2], us2=[1, 1, 1], quick=[0.5, 0.5, 11], steady=[8, 8, 8])
    text = versus("Title", runs, 10, charged="Search alone.")
    assert "| us | 3 | 4 |  |  |  |  |" in text
    assert "| quick | 2 | 21 | 5.25 | 2 | 0.5 | 2 |" in text
    assert "| **steady** | 3 | 24 | 6 | 3 | 6 | 0 |" in text
    assert "Search alone." in text


def test_a_peer_wins_what_only_it_solves():
    text = versus("Title", timings(us=[None], peer=[5]), 10, charged="")
    assert "| **peer** | 1 | 5 | 0.25 | 0 |  | 1 |" in text


def test_no_solver_skips_an_instance():
    with pytest.raises(ValueError, match="every instance"):
        versus("Title", timings(us=[1, 1], peer=[1]), 10, charged="")


def test_a_program_out_of_time_has_no_answer():
    script = "import time; print('sat', flush=True); time.sleep(60)"
    assert run_program([sys.executable, "-c", script], 0.2)[0] is None


def test_a_race_has_both_peers_resumes_and_stops_at_a_wrong_answer(tmp_path):
    loaded("yices"), loaded("cdcl")
    bench = Bench("shop", tmp_path, tmp_path, 0, 60, 5)
    case = Case("shop", Path(__file__).parents[2] / "examples/problems/workshop.txt", "unsat", 10)
    (text,) = race(bench, "Title", [case], 60)
    rows = [line.replace("*", "").split(" | ")[:2] for line in text.splitlines()[4:7]]
    assert rows == [["| cdcl", "1"], ["| z3", "1"], ["| yices", "1"]]
    assert list(race(bench, "Title", [case], 60)) == [text]
    with pytest.raises(SystemExit, match="unsat"):
        list(race(bench, "Title", [case._replace(answer="sat")], 60))
