"""Large problems, which the core reorders before it encodes them."""

from random import Random

import pytest

import dtpbench
from benchmarks.suites.large_problems import planted
from dtpbench import formats
from dtpbench.cli import main

pytest.importorskip("dtpbench_native._cdcl_core")
POINTS = 5000


def problem_of(lines):
    return formats.parse("\n".join(["domain integer", *lines, ""]).encode(), "input")


def test_scattered_points_cost_no_more_decisions_than_ordered_ones():
    lines = list(planted(POINTS, Random(0)))
    declared = "point " + ", ".join(f"t{point}" for point in range(POINTS))
    scattered, ordered = (dtpbench.solve(problem_of(each)) for each in (lines, [declared, *lines]))
    assert scattered.status == ordered.status == "sat"
    assert scattered.stats["nodes"] < 1.3 * ordered.stats["nodes"]


def test_a_proof_cites_the_constraints_by_their_own_places(tmp_path):
    lines = list(planted(POINTS, Random(0)))
    lines[7::9000] = ["t10 - t4000 <= -1", "t4000 - t77 <= -1", "t77 - t10 <= 1 or t10 - t77 >= 0"]
    (file := tmp_path / "large.dtp").write_text("\n".join(lines))
    assert dtpbench.solve(dtpbench.read(file), proof=tmp_path / "proof").status == "unsat"
    assert main(["verify", str(file), "--proof", str(tmp_path / "proof")]) == 0
