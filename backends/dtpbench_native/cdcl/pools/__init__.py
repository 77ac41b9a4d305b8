"""Finds pools of machines in plain clauses, and hands them to the reasoning about resources."""
