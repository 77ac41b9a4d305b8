"""dtpbench's own text format."""
