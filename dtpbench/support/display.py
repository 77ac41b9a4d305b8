"""Text that is safe to show, and small HTML tables for Jupyter."""

import re
from collections.abc import Iterable, Sequence
from itertools import islice

_MAX_ROWS = 40
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def html_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    from html import escape

    def row(tag: str, cells: Sequence[object]) -> str:
        opening = f'<{tag} style="text-align:left">'
        return f"<tr>{''.join(f'{opening}{escape(str(cell))}</{tag}>' for cell in cells)}</tr>"

    shown = list(islice(rows, _MAX_ROWS + 1))
    if len(shown) > _MAX_ROWS:
        shown[-1] = ["…"] * len(header)
    body = "".join(row("td", cells) for cells in shown)
    table = f"<table><thead>{row('th', header)}</thead><tbody>{body}</tbody></table>"
    # The classes stop Jupyter from reading dollar signs in names as mathematics.
    return (
        '<div class="tex2jax_ignore mathjax_ignore">'
        f"<p><b>{escape(title)}</b></p>{table if shown else ''}</div>"
    )


def printable(text: str) -> str:
    """One line, with nothing that a terminal would obey."""
    return _CONTROL.sub(lambda match: repr(match[0])[1:-1], text)
