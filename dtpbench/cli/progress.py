"""The latest news of a search, on standard error."""

import sys
import threading

_SECONDS_BETWEEN_REWRITES = 0.1
_SECONDS_BETWEEN_LINES = 1.0


class LiveLine:
    """One rewritten line on a terminal, and sparse plain lines elsewhere.

    A thread shows news that came too soon after the last, since the search may then fall silent.
    """

    def __init__(self) -> None:
        self._rewrites = sys.stderr.isatty()
        self._latest = self._shown = ""
        self._ended = threading.Event()
        self._thread = threading.Thread(target=self._follow, daemon=True)

    def tell(self, news: str) -> None:
        is_first, self._latest = not self._latest, news
        if is_first:
            self._show()
            self._thread.start()

    def close(self) -> None:
        self._ended.set()
        if self._thread.is_alive():
            self._thread.join()
        self._show()
        if self._rewrites and self._shown:
            print(file=sys.stderr)

    def _follow(self) -> None:
        pause = _SECONDS_BETWEEN_REWRITES if self._rewrites else _SECONDS_BETWEEN_LINES
        while not self._ended.wait(pause):
            self._show()

    def _show(self) -> None:
        if (news := self._latest) != self._shown:
            text = f"\r{news:{len(self._shown)}}" if self._rewrites else f"{news}\n"
            print(text, end="", file=sys.stderr, flush=True)
            self._shown = news
