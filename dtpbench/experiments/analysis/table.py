"""A data frame that people see with plain headers, and whose exports keep names as text."""

import re
from collections.abc import Callable
from typing import Any, Self

import pandas as pd

from dtpbench.experiments.analysis.headers import COUNTS, HEADERS, OPTIMUM_COUNTS
from dtpbench.support.display import printable
from dtpbench.support.files import PathLike, write_atomically

_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_MARKDOWN = re.compile(r"[\\`*\[\]<>|&$~]|(?<![^\W_])_|_(?![^\W_])")
_LATEX = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    # After a row's `\\`, a bare `[` or `*` would be read as its argument.
    | {character: f"{{{character}}}" for character in "[]*"}
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
    }
)
# These options of `to_latex` name or count the columns, which must then stay as they are.
_BY_COLUMN = {"columns", "header", "formatters", "column_format"}


class Table(pd.DataFrame):
    @property
    def _constructor(self) -> type[Self]:
        return type(self)

    def to_csv(self, *arguments: Any, **options: Any) -> Any:
        """As in pandas, but what a spreadsheet would run as a formula gets a `'` in front."""
        options.setdefault("index", self._has_labels)
        safe = self._escaped(lambda text: f"'{text}" if _FORMULA.match(text) else text)
        return safe.to_csv(*arguments, **options)

    def to_latex(self, *arguments: Any, **options: Any) -> Any:
        """As in pandas, but text is always escaped. The table needs the booktabs package."""
        defaults: dict[str, Any] = {
            "index": self._has_labels,
            "na_rep": "",
            "float_format": _latex_number,
        }
        shown = self._for_people() if _BY_COLUMN.isdisjoint(options) else self
        safe = shown._escaped(lambda text: printable(text).translate(_LATEX))
        options["escape"] = False
        return safe.to_latex(*arguments, **defaults | options)

    def to_markdown(self, buf: PathLike | None = None, *, index: bool | None = None) -> str | None:  # type: ignore[override]
        """A pipe table, returned or written to the file `buf`."""
        shown = self._for_people()
        header, *rows = (
            "| " + " | ".join(_MARKDOWN.sub(r"\\\g<0>", cell) for cell in row) + " |\n"
            for row in shown._cells(index)
        )
        rule = "".join("|--:" if numeric else "|---" for numeric in shown._numeric(index))
        text = "".join([header, rule, "|\n", *rows])
        if buf is None:
            return text
        write_atomically(buf, text)
        return None

    def _repr_html_(self) -> Any:
        return pd.DataFrame(self._for_people())._repr_html_()  # type: ignore[operator]

    def _for_people(self) -> "Table":
        """With plain headers and no all-zero counts, unless someone chose among the counts."""
        groups = [*COUNTS, OPTIMUM_COUNTS] if "proved" in self else COUNTS
        whole = (counts for counts in groups if set(counts) <= set(self.columns))
        idle = [name for counts in whole for name in counts if not self[name].to_numpy().any()]
        shown = Table(self).drop(columns=idle)
        if "mean_gap" in shown:
            shown = shown.assign(mean_gap=100 * shown["mean_gap"])
        shown = shown.rename(columns=HEADERS)
        return shown.rename_axis(index=lambda name: HEADERS.get(name, name))

    @property
    def _has_labels(self) -> bool:
        return any(self.index.names) or not pd.api.types.is_integer_dtype(self.index)

    def _flat(self, index: bool | None) -> pd.DataFrame:
        labelled = self._has_labels if index is None else index
        return self.reset_index(allow_duplicates=True) if labelled else self

    def _cells(self, index: bool | None = None) -> list[list[str]]:
        """The header and the rows, as they are shown to people."""
        flat = self._flat(index)
        rows = [tuple(flat.columns), *flat.itertuples(index=False, name=None)]
        return [[cell_text(cell) for cell in row] for row in rows]

    def _numeric(self, index: bool | None = None) -> list[bool]:
        return [pd.api.types.is_numeric_dtype(kind) for kind in self._flat(index).dtypes]

    def _escaped(self, escape: Callable[[str], str]) -> pd.DataFrame:
        def cell(value: Any) -> Any:
            return escape(value) if isinstance(value, str) else value

        safe = pd.DataFrame(self).rename(index=cell, columns=cell)
        for position, numeric in enumerate(self._numeric(index=False)):
            if not numeric:
                safe.isetitem(position, safe.iloc[:, position].map(cell).to_numpy())
        return safe.rename_axis(
            index=list(map(cell, safe.index.names)), columns=list(map(cell, safe.columns.names))
        )


def cell_text(value: Any) -> str:
    if isinstance(value, str):
        return printable(value)
    if pd.isna(value) is True:
        return ""
    if isinstance(value, float):
        return f"{value:.0f}" if 1000 <= abs(value) < 1e15 else f"{value:.3g}"
    return printable(str(value))


def _latex_number(value: float) -> str:
    return cell_text(value).replace("inf", r"$\infty$")
