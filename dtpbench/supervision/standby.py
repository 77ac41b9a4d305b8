"""A worker kept ready for backends whose library cannot be interrupted."""

import os
import threading
from importlib import import_module

from dtpbench.supervision.worker import Worker

_local = threading.local()


def standby_worker(*modules: str) -> Worker:
    """This thread's worker, running and with the modules imported.

    Call it in `Backend.load` as well as in `solve`, so that starting is not charged to a run.
    """
    # A forked process must not share its parent's pipes.
    workers: dict[tuple[object, ...], Worker] = vars(_local).setdefault("workers", {})
    worker = workers.setdefault((os.getpid(), *modules), Worker())
    if not worker.running:
        worker.call(_import, modules)
    return worker


def _import(modules: tuple[str, ...]) -> None:
    for module in modules:
        import_module(module)
