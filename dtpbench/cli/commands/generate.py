"""`dtpbench generate`"""

import argparse
from collections.abc import Callable
from pathlib import Path

from dtpbench.cli import options
from dtpbench.cli.examples import end_with_example
from dtpbench.cli.options import Exit
from dtpbench.cli.output import add_output_options, emit
from dtpbench.errors import InputError, unknown_choice
from dtpbench.formats.detect import EXTENSIONS
from dtpbench.generators import diamonds, random_dtp, random_jobshop, random_wishes
from dtpbench.generators.draws import require_at_least
from dtpbench.model.problem import Problem

_Maker = Callable[[argparse.Namespace, int], Problem]


def configure(parser: argparse.ArgumentParser) -> None:
    families = parser.add_subparsers(required=True, metavar="FAMILY")

    def family(name: str, summary: str, make: _Maker) -> argparse.ArgumentParser:
        each = families.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        each.set_defaults(make=make)
        end_with_example(each)
        _add_integer(each, "the seed of the first problem", 0, "--seed")
        each.add_argument("--out", "-o", default="-", help="a file; with --samples, a folder")
        each.add_argument("--samples", type=int, metavar="N", help="write N problems, seed by seed")
        add_output_options(each)
        return each

    _add_sizes(family("random", "the paper's random model", _random), "constraints", 6)
    wishes = family("wishes", "the random model, with weighted wishes for constraints", _wishes)
    _add_sizes(wishes, "wishes", 9)
    _add_integer(wishes, "weights lie from 1 to this", 10, "--heaviest")

    shop = family("jobshop", "a job shop with random routes and durations", _jobshop)
    _add_integer(shop, "jobs", 6, "--jobs")
    _add_integer(shop, "machines", 6, "--machines")
    _add_integer(shop, "the longest duration", 99, "--longest")
    options.add_horizon(shop)

    chain = family("diamonds", "a chain with exponentially many paths", _diamonds)
    _add_integer(chain, "diamonds", 10, "--count", "-n", "--n")
    _add_integer(chain, "points on each side of a diamond", 1, "--side")
    chain.add_argument("--satisfiable", action="store_true", help="set a deadline that can be met")


def run(args: argparse.Namespace) -> int:
    if args.samples is None:
        emit(args.make(args, args.seed), args.out, args)
        return Exit.DONE
    require_at_least(1, samples=args.samples)
    if args.out == "-":
        raise InputError("--samples needs a folder: pass --out")
    if (kind := args.format or "dtp") not in EXTENSIONS:
        raise InputError(unknown_choice("format", kind, EXTENSIONS))
    for seed in range(args.seed, args.seed + args.samples):
        problem = args.make(args, seed)
        Path(args.out).mkdir(parents=True, exist_ok=True)
        stem = str(problem.name).replace("/", "over")
        emit(problem, str(Path(args.out, stem + EXTENSIONS[kind])), args)
    return Exit.DONE


def _add_integer(parser: argparse.ArgumentParser, meaning: str, default: int, *flags: str) -> None:
    text = f"{meaning} (default: {default})"
    parser.add_argument(*flags, type=int, default=default, metavar="N", help=text)


def _add_sizes(parser: argparse.ArgumentParser, counted: str, ratio: int) -> None:
    _add_integer(parser, "time points", 20, "-n", "--n")
    size = parser.add_mutually_exclusive_group()
    size.add_argument("-m", "--m", type=int, metavar="N", help=counted)
    text = f"m / n (default: {ratio})"
    size.add_argument("--ratio", type=options.number, default=ratio, help=text)
    _add_integer(parser, "disjuncts in each", 2, "-k", "--k")
    _add_integer(parser, "limits lie from -L to L", 100, "-L", "--L")


def _rows(args: argparse.Namespace) -> int:
    return int(round(args.ratio * args.n) if args.m is None else args.m)


def _wishes(args: argparse.Namespace, seed: int) -> Problem:
    return random_wishes(args.n, _rows(args), k=args.k, L=args.L, heaviest=args.heaviest, seed=seed)


def _random(args: argparse.Namespace, seed: int) -> Problem:
    return random_dtp(args.n, _rows(args), k=args.k, L=args.L, seed=seed)


def _jobshop(args: argparse.Namespace, seed: int) -> Problem:
    return random_jobshop(
        args.jobs, args.machines, horizon=args.horizon, longest=args.longest, seed=seed
    )


def _diamonds(args: argparse.Namespace, seed: int) -> Problem:
    return diamonds(args.count, side=args.side, satisfiable=args.satisfiable, seed=seed)
