"""The paper's Figures 3 and 4, from a study of its experiment."""

import math
from string import ascii_lowercase

import pandas as pd
from matplotlib import pyplot
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from dtpbench.experiments.figures import counter_by_ratio, share_solvable

_FIGURE_3 = ["sk", "tsat-is2", "tsat-is3", "csp", "cspi", "cspineg"]
_FIGURE_4 = ["cspineg", "cspiac", "cspiiac"]


def figure3(study: pd.DataFrame) -> Figure:
    """Median checks against the ratio, in one panel for each size."""
    runs = study[study["backend"].isin(_FIGURE_3)]
    sizes = sorted(runs["n"].dropna().unique())
    figure, panels = _panels(len(sizes), columns=3)
    for letter, n, ax in zip(ascii_lowercase, sizes, panels, strict=False):
        counter_by_ratio(runs[runs["n"] == n], ax=ax).set_title(f"({letter}) n = {n}")
    _share_legend(figure, panels)
    return figure


def figure4(study: pd.DataFrame) -> Figure:
    """What arc consistency costs and saves at the size nearest 25, and the share solvable."""
    n = min(study["n"].dropna().unique(), key=lambda size: abs(size - 25))
    runs = study[study["backend"].isin(_FIGURE_4) & (study["n"] == n)]
    figure, (checks, nodes, time, solvable) = _panels(4, columns=2)
    counter_by_ratio(runs, "checks", ax=checks).set_title(f"(a) checks, n = {n}")
    counter_by_ratio(runs, "nodes", statistic="mean", ax=nodes).set_title(f"(b) nodes, n = {n}")
    # CSPiiac visits the same nodes, and would hide this line.
    pyplot.setp([line for line in nodes.lines if line.get_label() == "cspiac"], markersize=11)
    counter_by_ratio(runs, "cpu_seconds", statistic="mean", ax=time)
    time.set(title=f"(c) CPU time, n = {n}", ylabel="mean seconds")
    share_solvable(study, by="n", ax=solvable).set_title("(d) solvable instances")
    _share_legend(figure, [checks, nodes, time])
    return figure


def _panels(count: int, columns: int) -> tuple[Figure, list[Axes]]:
    columns = min(columns, count)
    rows = math.ceil(count / columns)
    figure = pyplot.figure(figsize=(3.8 * columns, 3.2 * rows + 0.4), layout="constrained")
    return figure, [figure.add_subplot(rows, columns, index + 1) for index in range(count)]


def _share_legend(figure: Figure, panels: list[Axes]) -> None:
    entries: dict[str, Artist] = {}
    for ax in panels:
        handles, labels = ax.get_legend_handles_labels()
        entries.update(zip(labels, handles, strict=True))
        if legend := ax.get_legend():
            legend.remove()
    figure.legend(entries.values(), entries, loc="outside lower center", ncols=7, frameon=False)
