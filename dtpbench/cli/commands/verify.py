"""`dtpbench verify`"""

import argparse

from dtpbench.checking.account import account_of
from dtpbench.checking.verifier import verify
from dtpbench.cli import options
from dtpbench.cli.notices import note
from dtpbench.cli.options import Exit
from dtpbench.cli.schedules import account_lines, read_schedule
from dtpbench.errors import InputError, excerpt
from dtpbench.model.numbers import decimal_text
from dtpbench.model.problem import Problem, stated
from dtpbench.model.timing.clock import span_text, time_text

_MOST_FAULTS = 100


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_file(parser)
    solution = parser.add_argument(
        "solution", metavar="[SOLUTION]", help="what solve or minimize printed; - also works"
    )
    # With nargs="?", older Pythons refuse a SOLUTION that follows an option.
    solution.required = False
    parser.add_argument("--proof", metavar="FILE", help="check a proof from solve or minimize")


def run(args: argparse.Namespace) -> int:
    if args.file == args.solution == "-":
        raise InputError("only one of the two files can be standard input")
    if args.solution is None and args.proof is None:
        raise InputError("give a SOLUTION to verify, or a proof with --proof")
    problem = options.read_file(args)
    schedule = Exit.DONE if args.solution is None else _verify_schedule(problem, args.solution)
    if args.proof is None or schedule != Exit.DONE:
        return schedule
    return _verify_proof(problem, args.proof)


def _verify_proof(problem: Problem, file: str) -> int:
    from dtpbench.checking.proofs.checker import check_proof, objective_text

    checked, statement = check_proof(problem, file), stated(problem)
    is_time = any(checked.objective == objective_text(x, None) for x in statement.points)
    spell = time_text if is_time else span_text
    print(checked._text(lambda bound: spell(bound, statement.clock)))
    return Exit.DONE if checked else Exit.WRONG


def _verify_schedule(problem: Problem, file: str) -> int:
    model = read_schedule(problem, file)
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
        text = f"the problem does not mention {excerpt(strangers[0])}{others}"
        note(text)
    return Exit.WRONG if faults else Exit.DONE
