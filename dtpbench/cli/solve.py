"""`dtpbench solve`"""

import argparse
import json
import sys

from dtpbench.cli import options
from dtpbench.cli.options import Exit
from dtpbench.errors import WrongAnswer
from dtpbench.formats import read
from dtpbench.formats.solution import json_model, schedule_lines
from dtpbench.solving import solve


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_file(parser)
    options.add_backend(parser)
    options.add_timeout(parser)
    options.add_json(parser)


def run(args: argparse.Namespace) -> int:
    problem = read(args.file, horizon=args.horizon)
    result = solve(problem, args.backend, args.timeout)
    if args.json:
        fields = {"status": result.status, "backend": result.backend, "seconds": result.seconds}
        print(json.dumps(fields | {"model": json_model(result.model), "stats": result.stats}))
    else:
        print("\n".join([result.status, *schedule_lines(result.model or {})]))
    if result.status == "unknown":
        print(f"dtpbench: no answer: {result.reason or 'the backend gave up'}", file=sys.stderr)
        return Exit.NO_ANSWER
    if problem.expected not in (None, result.status):
        raise WrongAnswer(
            f"{result.backend} says {result.status}, but {problem.name} expects {problem.expected}"
        )
    return Exit.DONE
