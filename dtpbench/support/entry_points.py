"""How the framework finds the packages that come with it, none of which it imports by name."""

import os
import re
import sys
from contextlib import suppress
from functools import cache
from importlib import import_module
from operator import attrgetter
from typing import Any


@cache
def own_entry_points(group: str) -> dict[str, str]:
    """Read directly: importing `importlib.metadata` would be a quarter of a small `solve`."""
    for folder in sys.path:
        with suppress(OSError):
            for name in os.listdir(folder or "."):
                if name.startswith("dtpbench-") and name.endswith(".dist-info"):
                    with open(os.path.join(folder, name, "entry_points.txt")) as file:
                        section = file.read().partition(f"[{group}]")[2].partition("[")[0]
                    return dict(re.findall(r"(\S+) *= *(\S+)", section))
    return {}


def load_entry_point(target: str) -> Any:
    """What `module:name` refers to."""
    module, _, name = target.partition(":")
    return attrgetter(name)(import_module(module))
