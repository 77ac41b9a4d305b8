"""Puts a case to backends, and judges their answers."""
