"""Runs code that may hang, crash or eat memory in processes that can always be ended."""

from dtpbench.supervision.failures import WorkerFailure
from dtpbench.supervision.program import run_program
from dtpbench.supervision.worker import Worker

__all__ = ["Worker", "WorkerFailure", "run_program"]
