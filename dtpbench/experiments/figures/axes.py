"""What the figures share: legends, and each backend's look."""

import zlib
from typing import Any

from matplotlib.axes import Axes

from dtpbench.experiments.analysis.statistics import VIRTUAL_BEST

_LOOKS = {
    "cdcl": ("#d62728", "o"),
    "z3": ("#1f77b4", "s"),
    "tsat": ("#2ca02c", "^"),
    "tsat-is2": ("#17becf", "v"),
    "tsat-is3": ("#00695c", "<"),
    "sk": ("#7f7f7f", "X"),
    "csp": ("#8c564b", "P"),
    "cspi": ("#9467bd", "p"),
    "cspineg": ("#ff7f0e", "D"),
    "cspiac": ("#e377c2", "h"),
    "cspiiac": ("#7b1f5e", "H"),
    "yices": ("#bcbd22", ">"),
    "cvc5": ("#1a237e", "d"),
    "cpsat": ("#c400ff", "*"),
}
_LINES = ("--", "-.", (0, (5, 1, 1, 1, 1, 1)))
_MOST_LEGEND_ENTRIES_INSIDE = 8


def style(backend: str) -> dict[str, Any]:
    """Keywords for `ax.plot`. They depend on the name alone, and not on the study."""
    if backend == VIRTUAL_BEST:
        return {"color": "black", "marker": "", "linestyle": ":"}
    if backend in _LOOKS:
        colour, marker = _LOOKS[backend]
        return {"color": colour, "marker": marker, "linestyle": "-"}
    colours, markers = zip(*_LOOKS.values(), strict=True)
    rest, colour_index = divmod(zlib.crc32(backend.encode()), len(colours))
    rest, marker_index = divmod(rest, len(markers))
    line = _LINES[rest % len(_LINES)]
    return {"color": colours[colour_index], "marker": markers[marker_index], "linestyle": line}


def add_legend(ax: Axes, place: str = "best") -> None:
    count = len(ax.get_legend_handles_labels()[0])
    if count > _MOST_LEGEND_ENTRIES_INSIDE:
        ax.legend(loc="upper left", bbox_to_anchor=(1, 1), fontsize="small", frameon=False)
    elif count:
        ax.legend(loc=place, fontsize="small")  # type: ignore[call-overload]
