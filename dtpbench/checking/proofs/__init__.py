"""The proof checker. docs/proof-format.md says what each step means, and why it is sound.

Read `knowledge`, `stated`, `supplies` and `checker` in that order; `reading` only parses.
"""
