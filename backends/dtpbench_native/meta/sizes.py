"""The sizes that both engines keep to."""

# The undo log of the distance matrix is dropped when it holds more cells than this.
UNDO_CELLS = 2**23
# No sum that an engine forms is larger than this many times the longest path.
HEADROOM = 16
