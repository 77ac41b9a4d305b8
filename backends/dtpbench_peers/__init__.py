"""A dtpbench backend."""
