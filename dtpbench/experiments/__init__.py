"""Comparisons of backends: running them, storing them and reading the results."""
