"""`dtpbench convert`"""

import argparse
import sys

from dtpbench.cli import options
from dtpbench.cli.options import Exit
from dtpbench.cli.output import add_output_options, emit
from dtpbench.formats.detect import format_by_extension
from dtpbench.formats.tn.writer import omissions
from dtpbench.model.problem import stated


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_file(parser)
    parser.add_argument(
        "out", metavar="OUT", help="a .dtp, .tn or .smt2 file; - is standard output"
    )
    add_output_options(parser)


def run(args: argparse.Namespace) -> int:
    problem = options.read_file(args)
    # Standard input may be redirected from the very file that is to be replaced.
    emit(problem, args.out, args, ["/dev/stdin" if args.file == "-" else args.file])
    kind = args.format or format_by_extension(args.out)
    if kind in ("tn", "smtlib") and (forms := stated(problem).short_forms()):
        note = f"{', '.join(forms)} are written out as plain constraints; only .dtp keeps them"
        print(f"dtpbench: note: {note}", file=sys.stderr)
    if kind == "tn" and (lost := omissions(problem)):
        print(f"dtpbench: note: a .tn file does not record {', '.join(lost)}", file=sys.stderr)
    return Exit.DONE
