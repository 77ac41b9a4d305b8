"""The loop that a worker process runs."""

import faulthandler
import os
import pickle
import traceback
from contextlib import suppress
from pathlib import Path
from typing import IO

from dtpbench.supervision import usage, wire


def serve() -> None:
    # The protocol moves to private descriptors, out of reach of whatever the work prints or reads.
    requests, replies = open(os.dup(0), "rb"), open(os.dup(1), "wb")  # noqa: SIM115
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    faulthandler.enable(all_threads=False)
    with suppress(OSError):
        # If the machine runs out of memory first, Linux should kill this and not the owner.
        Path("/proc/self/oom_score_adj").write_text("1000")
    replies.write(wire.GREETING)
    _reply(replies, "end", None)
    while request := wire.receive(requests):
        _answer(request, replies)


def _answer(request: bytes, replies: IO[bytes]) -> None:
    try:
        function, arguments, streaming = pickle.loads(request)
        result = function(*arguments)
        if streaming:
            for item in result:
                _reply(replies, "item", item)
        _reply(replies, "end", None if streaming else result)
    except Exception as error:
        _reply(replies, "error", _portable(error))


def _reply(replies: IO[bytes], kind: str, value: object) -> None:
    wire.send(replies, wire.dumps((kind, value, usage.cpu_seconds())))


def _portable(error: Exception) -> Exception:
    """The error with its traceback as a note, or a stand-in if it does not survive pickling."""
    note = "In the worker:\n" + "".join(traceback.format_exception(error)).rstrip()
    try:
        error = pickle.loads(wire.dumps(error))
    except Exception:
        error = RuntimeError(f"{type(error).__name__}: {error}")
    error.add_note(note)
    return error
