"""Lets `python -m dtpbench` stand for the `dtpbench` command."""

import sys

from dtpbench.cli import main

sys.exit(main())
