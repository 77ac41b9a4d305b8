from dtpbench.plugin import NormalForm
from dtpbench_native.meta.strategy import Strategy

def search(
    form: NormalForm, strategy: Strategy, wide: bool, undo_cells: int, seconds: float, /
) -> tuple[bool | None, list[int], list[bool], dict[str, int]]:
    """Whether there is a solution (`None` on a timeout), its times and flags, and the counters.

    Distances take 64 bits if `wide`, otherwise 32. The caller makes sure that they fit.
    """
