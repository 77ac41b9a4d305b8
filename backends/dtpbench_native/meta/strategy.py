"""What tells the variants apart, in terms that both engines understand."""

from dataclasses import dataclass
from typing import Literal

from dtpbench_native.meta.view import Ordering

# The undo log of the distance matrix is dropped when it holds more cells than this.
UNDO_CELLS = 2**23
# No sum that an engine forms is larger than this many times the longest path.
HEADROOM = 16


@dataclass(frozen=True)
class Strategy:
    filter: Literal["forward", "incremental", "arc", "incremental_arc"]
    ordering: str | Ordering = "mrv"
    semantic_branching: bool = True
    skip_implied: bool = True
