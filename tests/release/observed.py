"""What programs and plugins see of problems, studies and commands, as plain data."""

import io
import json
from contextlib import redirect_stdout
from pathlib import Path

import dtpbench
from dtpbench.cli import main

WRITTEN = Path(__file__).parent / "written"
PROBLEMS = ["kitchen.dtp", "shifts.dtp", "clash.dtp", "shop.dtp", "shop.txt"]
COMMANDS = [
    "solve kitchen.dtp",
    "solve kitchen.dtp --windows",
    "solve clash.dtp",
    "explain clash.dtp",
    "explain kitchen.dtp",
    "minimize shop.txt",
    "backends",
]


def contents(name, **options):
    problem = dtpbench.read(WRITTEN / name, **options)
    return {
        "domain": problem.domain,
        "expected": problem.expected,
        "points": problem.point_names,
        "flags": problem.flag_names,
        "definitions": [_literals(each) for each in problem.definitions],
        "constraints": [[_literals(each), name, line] for each, name, line in problem.constraints],
    }


def _literals(disjunction):
    return [[" ".join(map(str, literal)) for literal in each] for each in disjunction]


def json_keys(command):
    """The exit code, and the path of every key in the command's JSON."""
    words = [str(WRITTEN / word) if word in PROBLEMS else word for word in command.split()]
    with redirect_stdout(io.StringIO()) as output:
        code = main([*words, "--json"])
    return {"exit": int(code), "keys": sorted(set(_paths(json.loads(output.getvalue()))))}


def _paths(value, path=""):
    if isinstance(value, list):
        for each in value:
            yield from _paths(each, f"{path}[]")
    elif isinstance(value, dict) and path != ".stats":  # Counters may change.
        for key, each in value.items():
            yield f"{path}.{key}"
            yield from _paths(each, f"{path}.{key}")


def tables(path):
    study = dtpbench.Study.open(path)
    frames = {"runs": study, "summary": study.summary(), "speedups": study.speedups("cspi")}
    return {name: json.loads(frame.reset_index().to_json()) for name, frame in frames.items()}
