"""Random SMT-LIB scripts for `dtpbench smt`, held against the program `z3`."""
