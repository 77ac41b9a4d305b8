"""Measures reading: CPU time and peak memory, each file in a process of its own.

    python benchmarks/reading.py [--large]

Every shape is read at two sizes, ten times apart, so linear reading shows as a growth near 10.
By default the smaller SMT-LIB file is as large as the largest public instance (0.8 MB).
"""

import argparse
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

_MEASURE = """
import resource, sys, time, dtpbench
start = time.process_time()
dtpbench.read(sys.argv[1])
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(time.process_time() - start, peak / (2**20 if sys.platform == "darwin" else 2**10))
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


def write(make: Callable[[int], str], size: int, path: Path) -> None:
    path.write_text(make(size))


def measure(make: Callable[[int], str], size: int, path: Path) -> tuple[float, float]:
    # A child inherits its parent's peak memory, so this process must not build the text.
    with ProcessPoolExecutor(1) as pool:
        pool.submit(write, make, size, path).result()
    seconds, mebibytes = subprocess.check_output([sys.executable, "-c", _MEASURE, path]).split()
    return float(seconds), float(mebibytes)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--large", action="store_true", help="go up to 500,000 constraints")
    size = 50_000 if parser.parse_args().large else 13_000
    shapes: dict[Callable[[int], str], int] = {dtp: size, tn: size, smtlib: size}
    print(f"{'shape':12}{'size':>9}{'MB':>7}{'seconds':>9}{'peak MiB':>10}{'growth':>8}")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "problem")
        for make, small in (shapes | {shared_lets: 10_000}).items():
            before = None
            for count in (small, 10 * small):
                seconds, peak = measure(make, count, path)
                megabytes = path.stat().st_size / 1e6
                growth = f"{seconds / before:8.1f}" if before else ""
                row = f"{make.__name__:12}{count:9,}{megabytes:7.1f}{seconds:9.2f}{peak:10.0f}"
                print(row + growth, flush=True)
                before = seconds


if __name__ == "__main__":
    main()
