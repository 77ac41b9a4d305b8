"""`dtpbench smt`: runs an SMT-LIB script as a solver does. docs/smt.md is the manual."""
