"""Runs as a data frame: the cross-check, and statistics."""
