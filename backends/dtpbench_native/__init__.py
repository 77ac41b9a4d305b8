"""dtpbench's own solvers: the paper's meta-CSP family, and `cdcl`."""

from dtpbench_native.cdcl import Cdcl
from dtpbench_native.meta.variants import Csp, Cspi, Cspiac, Cspiiac, Cspineg, Sk
from dtpbench_native.meta.view import SearchView

__all__ = ["Cdcl", "Csp", "Cspi", "Cspiac", "Cspiiac", "Cspineg", "SearchView", "Sk"]
