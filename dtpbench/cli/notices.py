"""Shows notes and the readers' warnings as a command's own lines, and not as Python's."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from dtpbench.errors import ReadWarning


@contextmanager
def warnings_as_lines() -> Iterator[None]:
    shown: set[str] = set()
    show_other = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> None:
        if not issubclass(category, ReadWarning):
            show_other(message, category, *place, **more)
        elif str(message) not in shown:
            shown.add(str(message))
            print(f"dtpbench: warning: {message}", file=sys.stderr)

    with warnings.catch_warnings(action="always", category=ReadWarning):
        warnings.showwarning = show
        yield


def note(text: str) -> None:
    print(f"dtpbench: note: {text}", file=sys.stderr)
