"""`dtpbench verify`"""

import argparse
import sys

from dtpbench.checking.verifier import verify
from dtpbench.cli import options
from dtpbench.cli.options import Exit
from dtpbench.errors import InputError, excerpt
from dtpbench.formats.solution import read_solution


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_file(parser)
    parser.add_argument(
        "solution", metavar="SOLUTION", help="what solve or minimize printed; - also works"
    )


def run(args: argparse.Namespace) -> int:
    if args.file == args.solution == "-":
        raise InputError("only one of the two files can be standard input")
    problem = options.read_file(args)
    model = read_solution(args.solution)
    faults = verify(problem, model)
    print("\n".join(["invalid" if faults else "valid", *faults]))
    if strangers := sorted(model.keys() - {*problem.point_names, *problem.flag_names}):
        others = f" and {len(strangers) - 1} more" if len(strangers) > 1 else ""
        note = f"the problem does not mention {excerpt(strangers[0])}{others}"
        print(f"dtpbench: note: {note}", file=sys.stderr)
    return Exit.WRONG if faults else Exit.DONE
