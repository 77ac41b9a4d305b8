"""What every picture starts from: axes, and names that are safe to draw."""

from matplotlib.axes import Axes

from dtpbench.support.display import printable

_LONGEST_LABEL = 48


def literal(name: object) -> str:
    """A name that Matplotlib will not read as mathematics, cut to fit."""
    text = printable(str(name))
    if len(text) > _LONGEST_LABEL:
        text = f"{text[: _LONGEST_LABEL // 3]}…{text[-2 * _LONGEST_LABEL // 3 :]}"
    # A legend leaves out a label that begins with an underscore.
    return (" " * text.startswith("_") + text).replace("$", r"\$")


def prepared(ax: Axes | None, size: tuple[float, float] | None = None) -> Axes:
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.figure(figsize=size, layout="constrained").add_subplot()
    ax.grid(alpha=0.25)
    ax.set_axisbelow(True)
    return ax
