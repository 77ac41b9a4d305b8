"""Other people's solvers: any SMT-LIB program, Yices, cvc5 and CP-SAT."""

from dtpbench_peers.smtlib import Smtlib
from dtpbench_peers.yices import Yices

__all__ = ["Smtlib", "Yices"]
