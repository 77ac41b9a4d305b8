"""Z3, set up for difference logic."""

from dtpbench_z3.backend import Z3

__all__ = ["Z3"]
