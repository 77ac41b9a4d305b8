"""Libraries that are installed only on request."""

from importlib import import_module
from typing import Any

from dtpbench.errors import InputError


def office_library(name: str, purpose: str) -> Any:
    try:
        return import_module(name)
    except ImportError:
        message = f"{purpose} needs {name.partition('.')[0]}: pip install 'dtpbench[office]'"
        raise InputError(message) from None
