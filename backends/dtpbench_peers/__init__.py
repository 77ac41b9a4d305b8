"""Other people's solvers: any SMT-LIB program, Yices, cvc5 and CP-SAT."""

from dtpbench_peers.cpsat import CpSat
from dtpbench_peers.cvc5_api import Cvc5
from dtpbench_peers.smtlib import Smtlib
from dtpbench_peers.yices import Yices

__all__ = ["CpSat", "Cvc5", "Smtlib", "Yices"]
