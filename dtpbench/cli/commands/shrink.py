"""`dtpbench shrink`"""

import argparse

from dtpbench.cli import options
from dtpbench.cli.commands.fuzz import add_out, chosen_backends
from dtpbench.cli.options import Exit
from dtpbench.difftest.shrinking import single


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_file(parser)
    options.add_backends(parser, "those of fuzz")
    parser.add_argument("--backend", dest="backends", action="append", help=argparse.SUPPRESS)
    options.add_timeout(parser, single.DEFAULT_TIMEOUT)
    parser.add_argument(
        "--seconds",
        type=options.seconds,
        default=single.DEFAULT_SECONDS,
        metavar="S",
        help="the most to spend on each failure (default: %(default)g)",
    )
    add_out(parser)


def run(args: argparse.Namespace) -> int:
    problem = options.read_file(args)
    findings = single.shrink(
        problem, chosen_backends(args), timeout=args.timeout, seconds=args.seconds, out=args.out
    )
    print("\n\n".join(map(str, findings)) or f"{problem.name}: no failure, so nothing to shrink")
    return Exit.WRONG if findings else Exit.DONE
