"""`dtpbench minimize`"""

import argparse
import json
import sys

from dtpbench.cli import options
from dtpbench.cli.options import Exit
from dtpbench.errors import InputError
from dtpbench.formats.solution import json_model, json_value, schedule_lines
from dtpbench.model.records import MAKESPAN
from dtpbench.planning.minimizing.minimization import minimize
from dtpbench.planning.minimizing.optimum import Optimum


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_file(parser)
    point = parser.add_argument(
        "point",
        metavar="[POINT]",
        help=f"a point, or a difference such as 'end - start' (default: {MAKESPAN})",
    )
    # With nargs="?", older Pythons refuse a POINT that follows an option.
    point.required = False
    options.add_backend(parser)
    options.add_timeout(parser)
    options.add_json(parser)
    parser.add_argument("--quiet", action="store_true", help="do not report improvements")


def run(args: argparse.Namespace) -> int:
    problem = options.read_file(args)
    if args.point is None and MAKESPAN not in problem.point_names:
        raise InputError(f"say which POINT to minimize: {problem.name} has no {MAKESPAN!r}")
    found = minimize(
        problem,
        MAKESPAN if args.point is None else args.point,
        backend=args.backend,
        timeout=args.timeout,
        on_improvement=None if args.quiet else _report,
    )
    if args.json:
        fields = {
            "status": found.status,
            "objective": json_value(found.objective),
            "optimal": found.optimal,
            "bound": json_value(found.bound),
            "model": json_model(found.model),
            "reason": found.reason,
            "backend": found.backend,
            "seconds": found.seconds,
            "stats": found.stats,
        }
        print(json.dumps(fields))
    else:
        print(found, *schedule_lines(found.model or {}), sep="\n")
    return Exit.NO_ANSWER if found.reason else Exit.DONE


def _report(found: Optimum) -> None:
    print(f"{found.seconds:8.3f} s  {found}", file=sys.stderr)
