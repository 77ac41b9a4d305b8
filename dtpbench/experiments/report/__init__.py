"""A study as HTML: a page that needs nothing else, and an overview for Jupyter."""

from dtpbench.experiments.report.html import overview, page

__all__ = ["overview", "page"]
