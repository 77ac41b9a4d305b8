"""Writes proofs. The search gives the lemmas; this derives their premises from the stated problem.

Nothing here is trusted, and the checker shares none of it.
"""
