"""Answers beyond sat and unsat: why not, how early, what if, and how much slack."""
