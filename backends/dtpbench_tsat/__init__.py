"""TSAT: a SAT solver picks the bounds, and a temporal oracle checks them."""

from dtpbench_tsat.backend import Tsat, TsatIs2, TsatIs3

__all__ = ["Tsat", "TsatIs2", "TsatIs3"]
