"""Bounds that turn a runaway input into a quick refusal. docs/formats.md lists them."""

MAX_FILE_BYTES = 256 * 2**20
# SMT-LIB is not read by lines, so this does not apply to it.
MAX_LINE_CHARACTERS = 8 * 2**20
MAX_DIGITS = 10_000
MAX_EXPONENT = 5_000
MAX_SMTLIB_NESTING = 200_000
MAX_DTP_NESTING = 100
# Steps that `define-fun`, `distinct` and numeric `ite` may add to a file's own length.
MAX_SMTLIB_EXPANSION = 500_000
# Constraints and helpers that resources may expand into.
MAX_EXPANSION = 1_000_000
MAX_MATRIX_POINTS = 4_000
MAX_TABLE_ROWS = 100_000
MAX_TABLE_COLUMNS = 256
# The ways in which the alternatives in one row combine.
MAX_TABLE_MODES = 1_000
MAX_WORKBOOK_BYTES = 64 * 2**20
# A proof is measured unpacked.
MAX_PROOF_BYTES = 4 * 2**30
MAX_PROOF_LINE_BYTES = 64 * 2**20
MAX_PROOF_DIGITS = 100_000
