"""Zstandard, which is in the standard library only from Python 3.14."""

import sys
from importlib import import_module
from typing import Any


def zstd() -> Any:
    return import_module("compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd")
