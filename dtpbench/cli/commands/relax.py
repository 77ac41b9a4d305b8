"""`dtpbench relax`"""

import argparse
import json

from dtpbench.cli import options
from dtpbench.cli.options import Exit
from dtpbench.cli.schedules import json_tasks, text_lines
from dtpbench.formats.solution import json_model, json_value
from dtpbench.model.problem import stated
from dtpbench.planning.relaxing import relax


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_file(parser)
    parser.add_argument(
        "--keep",
        action="append",
        default=[],
        metavar="NAMES",
        help="constraints never to give up, separated by commas; may be repeated",
    )
    options.add_backend(parser)
    options.add_timeout(parser)
    options.add_json(parser)


def run(args: argparse.Namespace) -> int:
    problem = options.read_file(args)
    keep: list[str] = []
    for given in args.keep:
        is_name = given in stated(problem).constraint_names
        keep += [given] if is_name else filter(None, map(str.strip, given.split(",")))
    found = relax(problem, keep, backend=args.backend, timeout=args.timeout)
    if args.json:
        fields = {
            "status": found.status,
            "dropped": found.dropped,
            "optimal": found.optimal,
            "bound": found.bound,
            "constraints": [
                each._asdict() | {"excess": json_value(each.excess)} for each in found.constraints
            ],
            **json_tasks(problem, found.model),
            "model": json_model(found.model),
            "reason": found.reason,
            "backend": found.backend,
            "seconds": found.seconds,
        }
        print(json.dumps(fields))
    else:
        account = (f"# {line}" for line in str(found).splitlines())
        print(found.status, *account, *text_lines(problem, found.model), sep="\n")
    return Exit.NO_ANSWER if found.reason else Exit.DONE
