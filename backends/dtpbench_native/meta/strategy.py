"""What tells the variants apart, in terms that both engines understand."""

from dataclasses import dataclass
from typing import Literal

from dtpbench_native.meta.view import Ordering


@dataclass(frozen=True)
class Strategy:
    filter: Literal["forward", "incremental", "arc", "incremental_arc"]
    ordering: str | Ordering = "mrv"
    semantic_branching: bool = True
    skip_implied: bool = True
