"""A real scheduler and two workers on this machine, which see none of the runner's files."""

import os
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import psutil
import pytest

from dtpbench import InputError, compare
from experiments.fakes import Actor, Reciter, at_least_ten, problem
from supervision.processes import eventually

distributed = pytest.importorskip("distributed")
LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def cluster(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[1]))
    elsewhere = tmp_path / "elsewhere"
    elsewhere.mkdir()
    contact = ["--scheduler-file", str(tmp_path / "scheduler.json")]
    with ExitStack() as stack:

        def start(*arguments):
            command = [sys.executable, "-m", "dask", *arguments, *LOCAL, *contact]
            process = subprocess.Popen(command, cwd=elsewhere, stderr=subprocess.DEVNULL)
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        start("scheduler", "--port", "0")
        options = ["--nthreads", "1", "--no-nanny", "--local-directory", "."]
        workers = [start("worker", *options) for _ in range(2)]
        client = stack.enter_context(distributed.Client(scheduler_file=contact[1], timeout=120))
        client.wait_for_workers(2, timeout=120)
        yield client, [psutil.Process(each.pid) for each in workers]


def test_a_minimising_run_keeps_its_values_through_a_crash(cluster):
    backends = [Reciter("20 >5 12 crash"), Reciter("10 proved")]
    study = compare(at_least_ten(), backends, minimize=True, scheduler=cluster[0])
    assert study[["outcome", "objective", "bound"]].values.tolist() == [
        ["crash", 12, 5],
        ["solved", 10, 10],
    ]


def test_a_study_survives_a_crashing_backend_and_a_killed_worker(cluster, tmp_path):
    client, workers = cluster
    log = tmp_path / "log"
    actor = Actor(str(log), 0.02)
    files = [f"p{number}" for number in range(40)]
    for file in files:
        Path(file).write_text("a <= 0\n")

    def instances():
        yield problem("segfault")
        yield from files[:20]
        eventually(lambda: all(worker.children() for worker in workers))
        workers[0].kill()
        yield from files[20:]

    study = compare(instances(), actor, scheduler=client.scheduler.address, out="study")
    assert list(study["instance"]) == ["segfault", *files]
    assert list(study["outcome"]) == ["crash"] + ["solved"] * 40
    assert len(client.nthreads()) == 1
    assert workers[1].children() == []

    log.write_text("")
    assert len(compare([*files, problem("new")], actor, scheduler=client, out="study")) == 41
    assert len(compare([*files, problem("new")], actor, out="study")) == 41
    assert log.read_text() == "new\n"


def test_workers_with_different_versions_stop_the_study(cluster):
    class Uneven(Actor):
        def load(self):
            return str(os.getppid())

    with pytest.raises(InputError, match="workers differ"):
        compare((problem("p") for _ in range(500)), Uneven(pause=0.05), scheduler=cluster[0])
