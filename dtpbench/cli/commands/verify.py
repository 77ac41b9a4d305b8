"""`dtpbench verify`"""

import argparse
import sys

from dtpbench.checking.account import account_of
from dtpbench.checking.verifier import verify
from dtpbench.cli import options
from dtpbench.cli.options import Exit
from dtpbench.cli.schedules import account_lines, read_schedule
from dtpbench.errors import InputError, excerpt
from dtpbench.model.numbers import decimal_text
from dtpbench.model.problem import stated

_MOST_FAULTS = 100


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_file(parser)
    parser.add_argument(
        "solution", metavar="SOLUTION", help="what solve or minimize printed; - also works"
    )


def run(args: argparse.Namespace) -> int:
    if args.file == args.solution == "-":
        raise InputError("only one of the two files can be standard input")
    problem = options.read_file(args)
    model = read_schedule(problem, args.solution)
    faults = verify(problem, model)
    print("\n".join(["invalid" if faults else "valid", *faults[:_MOST_FAULTS]]))
    if not faults and stated(problem).priorities():
        broken, costs, totals = account_of(stated(problem), model)
        total = f"# total: {' then '.join(map(decimal_text, totals))}"
        print(total, *account_lines(broken, costs), sep="\n")
    if len(faults) > _MOST_FAULTS:
        print(f"... and {len(faults) - _MOST_FAULTS:,} more")
    if strangers := sorted(model.keys() - {*problem.point_names, *problem.flag_names}):
        others = f" and {len(strangers) - 1} more" if len(strangers) > 1 else ""
        note = f"the problem does not mention {excerpt(strangers[0])}{others}"
        print(f"dtpbench: note: {note}", file=sys.stderr)
    return Exit.WRONG if faults else Exit.DONE
