"""Where `generate` and `convert` put a problem: a file, or standard output."""

import argparse
from collections.abc import Iterable

from dtpbench import formats
from dtpbench.model.problem import Problem
from dtpbench.support.files import protect


def add_output_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--format",
        metavar="FORMAT",
        help=f"{', '.join(formats.WRITERS)} (default: as the extension says; dtp for -)",
    )
    parser.add_argument("--force", action="store_true", help="replace an existing file")


def emit(problem: Problem, path: str, args: argparse.Namespace, inputs: Iterable[str] = ()) -> None:
    if path != "-":
        protect(path, inputs, replace=args.force)
    formats.write(problem, path, format=args.format)
