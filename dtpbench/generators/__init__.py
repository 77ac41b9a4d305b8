"""Families of problems. A seed gives the same instance on every platform and release."""

from dtpbench.generators.diamond_chain import diamonds
from dtpbench.generators.jobshop import random_jobshop
from dtpbench.generators.uniform import random_dtp, random_wishes

__all__ = ["diamonds", "random_dtp", "random_jobshop", "random_wishes"]
