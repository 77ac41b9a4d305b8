"""dtpbench's own solvers: the paper's meta-CSP family, and `cdcl`."""

from importlib import import_module
from typing import TYPE_CHECKING

from dtpbench_native.cdcl import Cdcl

if TYPE_CHECKING:
    from dtpbench_native.meta.variants import Csp, Cspi, Cspiac, Cspiiac, Cspineg, Sk
    from dtpbench_native.meta.view import SearchView

__all__ = ["Cdcl", "Csp", "Cspi", "Cspiac", "Cspiiac", "Cspineg", "SearchView", "Sk"]


def __getattr__(name: str) -> object:
    """The paper's solvers are imported on first use, so that a plain solve starts quickly."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    home = "view" if name == "SearchView" else "variants"
    return getattr(import_module(f"{__name__}.meta.{home}"), name)
