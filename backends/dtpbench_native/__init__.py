"""dtpbench's own solvers: the paper's meta-CSP family, and `cdcl`."""
