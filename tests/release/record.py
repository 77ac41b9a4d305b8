"""Fills `written/`. It was run once, with the Python of the first release (commit 4930a0b):

    cd tests && python -m release.record

Never run it with a later version: the files are the evidence of what that release did.
"""

import json
import os
import sqlite3
from contextlib import closing
from fractions import Fraction
from itertools import pairwise

import dtpbench
from dtpbench.cli import main
from release import observed
from release.surface import surface


def kitchen():
    problem = dtpbench.Problem(expected="sat")
    task, warm, serve, odd = problem.points("task", "warm-up", "serve ☕", 'say "or"')
    rush, late = problem.flag("rush"), problem.flag("not")
    problem.point("unused")
    problem.add(task >= Fraction(1, 3), name="resource")
    problem.add((warm - task > Fraction(5, 2)) & (serve - warm <= 7), name="warm: first")
    inner = ((odd < 2) | rush) & ((serve - odd >= 4) | late) & ((task <= 1) | (warm >= 9))
    problem.add((inner & (serve > warm)) | (~inner & (odd - task == Fraction(1, 8))))
    problem.add(rush.implies(serve != 5), name="wish")
    return problem


def shifts():
    """Its names are words that a later grammar might want."""
    problem = dtpbench.Problem("integer", expected="sat")
    words = "task resource wish cost origin step uses after at_most maximum abs makespan"
    points = problem.points(*words.split())
    for before, after in pairwise(points):
        problem.add(before - after <= -2)
        problem.add((before >= 10**20) | problem.flag("optional"))
    problem.add(points[0] >= 0, name="task")
    return problem


def clash():
    problem = dtpbench.Problem(expected="unsat")
    task, end = problem.points("task", "task.end")
    problem.add(end - task > Fraction(7, 2), name="long")
    problem.add(end - task <= Fraction(7, 2), name="short")
    return problem


def study():
    files = ["kitchen.dtp", "clash.dtp", "shop.txt"]
    instances = [dtpbench.Instance(file, size=len(file)) for file in files]
    dtpbench.compare(instances, ["cspi", "cdcl"], timeout=10, out="first.study")
    with closing(sqlite3.connect("first.study", isolation_level=None)) as sql:
        sql.execute(
            "UPDATE machines SET facts = "
            "json_set(facts, '$.host', 'example', '$.system', 'Linux', '$.processor', 'x86_64')"
        )
        sql.execute("VACUUM")
    exports = ["--markdown=summary.md", "--latex=summary.tex", "--csv=runs.csv"]
    main(["report", "first.study", *exports])


def save(name, entries):
    lines = [f"{json.dumps(key)}: {json.dumps(entries[key])}" for key in sorted(entries)]
    (observed.WRITTEN / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    os.chdir(observed.WRITTEN)
    for make in (kitchen, shifts, clash):
        dtpbench.write(make(), f"{make.__name__}.dtp")
    dtpbench.write(dtpbench.read("shop.txt", horizon=9), "shop.dtp")
    study()
    save("surface", surface())
    save("problems", {name: observed.contents(name) for name in observed.PROBLEMS})
    save("horizon", observed.contents("shop.txt", horizon=9))
    save("commands", {command: observed.json_keys(command) for command in observed.COMMANDS})
    save("study", observed.tables("first.study"))
