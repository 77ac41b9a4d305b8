"""Finds the processes that a test started, orphans included, by a mark in their environment."""

import os
import time
from contextlib import suppress

import psutil

MARK = "DTPBENCH_TEST_MARK"


def marked(mark):
    found = []
    for process in psutil.process_iter():
        with suppress(psutil.Error):
            if process.pid != os.getpid() and process.environ().get(MARK) == str(mark):
                found.append(process)
    return found


def eventually(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.03)
