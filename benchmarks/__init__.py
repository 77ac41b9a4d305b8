"""The measurements behind docs/performance.md; see `python -m benchmarks --help`."""
