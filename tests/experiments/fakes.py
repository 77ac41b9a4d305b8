"""Backends that misbehave on request, and studies with chosen results."""

import ctypes
import errno
import json
import os
import subprocess
import time
from contextlib import closing
from dataclasses import dataclass

from dtpbench import Problem, Study
from dtpbench.experiments.database import Database
from dtpbench.experiments.instances import Content
from dtpbench.experiments.records import Identity, Limits, Record, Shape
from dtpbench.experiments.store import Store
from dtpbench.plugin import Answer, Backend


def problem(name, expected=None):
    """Satisfied by `a = 0`."""
    made = Problem("integer", name=name, expected=expected)
    made.add(made.point("a") <= 0)
    return made


@dataclass(frozen=True)
class Actor(Backend):
    """Does what the problem's name says, and adds that name to the file `log`."""

    log: str = ""
    pause: float = 0.0

    def solve(self, problem, run):
        run.stats["checks"] = 7
        if self.log and problem.name != "warm-up":
            with open(self.log, "a") as log:
                print(problem.name, file=log)
        time.sleep(self.pause)
        model = dict.fromkeys(problem.point_names, 0)
        match problem.name:
            case "hang":
                subprocess.run("sleep 600 & sleep 600", shell=True)
            case "slow":
                while True:
                    time.sleep(0.01)
                    run.check()
            case "late":
                time.sleep(run.remaining + 0.01)
            case "segfault":
                ctypes.string_at(0)
            case "glutton":
                held = b"x" * 400_000_000
                time.sleep(len(held))
            case "large":
                run.stats["bytes"] = len(b"x" * 50_000_000)
            case "noisy":
                os.write(1, b"\xff\x00unsat\n" * 100_000)
            case "raises":
                raise KeyError("lost")
            case "full disk":
                raise OSError(errno.ENOSPC, "No space left on device")
            case "nonsense":
                return "sat"
            case "shrug":
                return Answer("unknown", reason="too hard")
            case "bad model":
                model = dict.fromkeys(model, 1)
            case "no model":
                model = None
        return Answer("sat", model)


@dataclass(frozen=True)
class Denier(Backend):
    def solve(self, problem, run):
        return Answer("unsat")


def store_results(path, results, expected=None):
    """`results[backend][instance]` is a status or an outcome, and seconds. The timeout is 10."""
    with closing(Database(path, writing=True)) as database:
        store = Store(database)
        limits = Limits(10.0, 100.0)
        setups = {name: store.add_setup(Identity("1", "{}", name), limits) for name in results}
        for index, name in enumerate(next(iter(results.values()))):
            instance, _ = store.add_instance(Content(name, "{}", None), setups)
            for backend, runs in results.items():
                kind, seconds = runs[name]
                status = {"sat": "sat", "unverified": "sat", "unsat": "unsat"}.get(kind, "unknown")
                record = Record(
                    status,
                    "solved" if kind == status else kind,
                    None if status != "unknown" else kind,
                    seconds,
                    counters=json.dumps({"checks": int(seconds * 100)}),
                    machine='{"host": "test"}',
                )
                shape = Shape(2, 2 * (1 + index // 3), (expected or {}).get(name))
                store.add_run(instance, setups[backend], shape, record)
    return Study.open(path)
