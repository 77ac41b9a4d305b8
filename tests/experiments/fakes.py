"""Backends that misbehave on request. Every worker imports this, so it stays light."""

import ctypes
import errno
import os
import signal
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

from dtpbench import Problem
from dtpbench.plugin import Answer, Backend, Optimizer, Progress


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
            case "terminated" if len(Path(self.log).read_text().split()) == 1:
                signal.raise_signal(signal.SIGTERM)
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


def at_least_ten(name="p"):
    """Its one point, `makespan`, is 10 or more."""
    made = Problem("integer", name=name)
    made.add(made.point("makespan") >= 10)
    return made


@dataclass(frozen=True)
class Reciter(Backend, Optimizer):
    """An optimiser for `at_least_ten`. In its script, `12` is a schedule and `>9` a bound."""

    script: str

    def solve(self, problem, run):
        return Answer("unknown")

    def new_optimizer(self):
        return self

    def improve(self, form, goal, run):
        # The warm-up has two points.
        for word in self.script.split() if form.points == 2 else ():
            if word.isdigit():
                yield Progress([0, int(word)])
            elif word.startswith(">"):
                yield Progress(bound=int(word[1:]))
            elif word in ("proved", "unbounded"):
                yield Progress(ending=word)
            elif word == "crash":
                ctypes.string_at(0)
            else:
                time.sleep(run.remaining + {"wait": 0, "overrun": 0.2, "hang": 600}[word])
