"""One Ctrl-C ends a search with what it has found. A second, soon after, ends the program.

Without the second, a loop over such searches could not be stopped.
"""

import math
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_SECONDS_FOR_A_SECOND = 3
_last_press = -math.inf


@contextmanager
def second_ctrl_c_stops() -> Iterator[None]:
    """Put it around a block that catches `KeyboardInterrupt`."""
    global _last_press
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    presses = []

    def note(*_: object) -> None:
        presses.append(time.monotonic())
        raise KeyboardInterrupt

    signal.signal(signal.SIGINT, note)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    if presses and presses[0] - _last_press < _SECONDS_FOR_A_SECOND:
        _last_press = -math.inf
        raise KeyboardInterrupt
    if presses:
        _last_press = time.monotonic()
        advice = f"press it again within {_SECONDS_FOR_A_SECOND} s to stop the program"
        print(f"dtpbench: Ctrl-C ended this search; {advice}", file=sys.stderr)
