"""The benchmarks of optimisers: the peer's runs, and the shops that they derive."""

import os

import pytest

import dtpbench
from benchmarks.harness import Bench, optimizers
from benchmarks.harness.optimizers import Entry, against_peers
from benchmarks.suites.shops import SIDE_CONSTRAINTS, derived
from experiments.fakes import Reciter, at_least_ten
from peers.peer_cases import loaded


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="needs Linux")
def test_the_peer_has_its_better_value_and_bound_and_is_not_run_again(tmp_path, monkeypatch):
    scripts = {"cdcl": "15 >3", "cpsat": "12 >4", "cpsat:threads=8": "14 >6"}
    compare = dtpbench.compare

    def scripted(problems, backends, **options):
        assert len(os.sched_getaffinity(0)) == 1
        return compare(problems, {name: Reciter(scripts[name]) for name in backends}, **options)

    def duel_and_peers_times():
        bench = Bench("suite", tmp_path, tmp_path, 0, 60, 5)
        (duel,) = against_peers(bench, [Entry("p", at_least_ten(), ("", "10"))], 60)
        study = dtpbench.Study.open(tmp_path / "optimizers.study")
        return duel, study.loc[study["backend"] != "cdcl", "seconds"].tolist()

    monkeypatch.setattr(optimizers.dtpbench, "compare", scripted)
    duel, times = duel_and_peers_times()
    assert (duel.ours, duel.peers, duel.gap(duel.ours)) == ((15, 3), (12, 6), 50)
    scripts["cdcl"] = "11"
    duel, times_again = duel_and_peers_times()
    assert (duel.ours.value, times_again) == (11, times)


def test_derived_shops_have_schedules():
    loaded("cdcl")
    for kind in ("no-wait", "blocking", *SIDE_CONSTRAINTS):
        assert dtpbench.solve(derived(kind, 8, 4, 0).problem).status == "sat"
