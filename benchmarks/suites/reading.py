"""Measures reading: CPU time and peak memory, each file in a process of its own.

Every shape is read at two sizes, ten times apart, so linear reading shows as a growth near 10.
The smaller SMT-LIB file is as large as the largest public instance (0.8 MB).
"""

import random
import subprocess
import sys
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from benchmarks.harness import Bench, suite, table

_MEASURE = """
import sys, time, dtpbench
from dtpbench.supervision.usage import peak_memory, reset_peak_memory
reset_peak_memory()
start = time.process_time()
dtpbench.read(sys.argv[1])
print(time.process_time() - start, peak_memory() / 2**20)
"""


def sparse(size: int, declare: str, bound: str, constraint: str) -> str:
    """`size` constraints of two bounds each, over a fifth as many points."""
    draw, points = random.Random(0), range(size // 5)

    def either() -> list[str]:
        return [bound.format(*draw.sample(points, 2), draw.randint(0, 1000)) for _ in range(2)]

    lines = [declare.format(point) for point in points if declare]
    return "\n".join([*lines, *(constraint.format(*either()) for _ in range(size)), ""])


def dtp(size: int) -> str:
    return sparse(size, "", "x{} - x{} <= {}", "{} or {}")


def tn(size: int) -> str:
    return f"{size // 5} {size}\n" + sparse(size, "x{} c", "x{} x{} -inf {}", "2 f {} {}")


def smtlib(size: int) -> str:
    script = sparse(size, "(declare-const x{} Int)", "(<= (- x{} x{}) {})", "(assert (or {} {}))")
    return script + "(check-sat)\n"


def shared_lets(size: int) -> str:
    """Each `let` uses the one before it twice: 2**size atoms if it were expanded."""
    lets = "".join(
        f"(let ((a{n + 1} (or (and a{n} (< x {n})) (and (not a{n}) p)))) " for n in range(size)
    )
    declarations = "(declare-const x Int) (declare-const p Bool) (declare-const a0 Bool)"
    return f"{declarations} (assert {lets} a{size}{')' * size}) (check-sat)"


def measure(make: Callable[[int], str], size: int, path: Path) -> list[float]:
    path.write_text(make(size))
    output = subprocess.check_output([sys.executable, "-c", _MEASURE, path])
    return [path.stat().st_size / 1e6, *map(float, output.split())]


@suite()
def reading(bench: Bench) -> Iterator[str]:
    shapes = [("`.dtp`", dtp, 13_000), ("`.tn`", tn, 13_000), ("SMT-LIB", smtlib, 13_000)]
    shapes += [("SMT-LIB, nested `let`s that each use the last twice", shared_lets, 10_000)]
    rows = []
    for name, make, size in bench.sample(shapes):
        small, large = (
            bench.kept((name, count), partial(measure, make, count, bench.file("problem")))
            for count in (size, 10 * size)
        )
        rows.append([name, *large, large[1] / small[1]])
    yield "### Reading"
    header = ["File", "Size (MB)", "CPU time (s)", "Peak memory (MiB)"]
    yield table([*header, "Times as long as a tenth of the size"], rows)
