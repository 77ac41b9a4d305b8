"""The `cdcl` backend: clause learning and an anytime search, in the compiled core."""

from dtpbench_native.cdcl.backend import Cdcl

__all__ = ["Cdcl"]
