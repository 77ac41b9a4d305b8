"""Differential testing. docs/differential-testing.md is the manual.

The modules `conformance` and `strategies` are public too; they need pytest and Hypothesis.
"""

from dtpbench.difftest.campaign import fuzz
from dtpbench.difftest.judging.exhaustive import brute_force
from dtpbench.difftest.making.cases import generate_case
from dtpbench.difftest.report import Campaign
from dtpbench.difftest.shrinking.findings import Finding
from dtpbench.difftest.shrinking.single import shrink

__all__ = ["Campaign", "Finding", "brute_force", "fuzz", "generate_case", "shrink"]
