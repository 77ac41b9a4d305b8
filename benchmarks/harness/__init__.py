"""What the suites share, so that none can charge or report in a way of its own."""

from benchmarks.harness.bench import SUITES, Bench, suite
from benchmarks.harness.clock import run_program, timed
from benchmarks.harness.race import Case, Heat, race
from benchmarks.harness.tables import Timing, table, versus

__all__ = [
    "SUITES",
    "Bench",
    "Case",
    "Heat",
    "Timing",
    "race",
    "run_program",
    "suite",
    "table",
    "timed",
    "versus",
]
