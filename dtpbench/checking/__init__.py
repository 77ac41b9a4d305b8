"""Checks answers against a problem as it was stated, sharing no code with any solver."""
