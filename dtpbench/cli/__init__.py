"""The `dtpbench` command. Each subcommand is a module with `configure(parser)` and `run(args)`."""

import argparse
import gc
import io
import sys
from collections.abc import Sequence
from contextlib import redirect_stdout
from importlib import import_module
from typing import Any, TextIO, cast

from dtpbench.cli.examples import end_with_example
from dtpbench.cli.notices import warnings_as_lines
from dtpbench.cli.options import Exit
from dtpbench.cli.stdout import ClosableOutput
from dtpbench.errors import BackendError, InputError, WrongAnswer, unknown_choice

COMMANDS = {
    "solve": "find a schedule, or show that there is none",
    "explain": "find a minimal set of constraints that cannot hold together",
    "relax": "find the fewest constraints to give up",
    "minimize": "find the best compromise of wishes and costs, or the earliest time of a point",
    "smt": "run an SMT-LIB script as a solver does, from a file or interactively",
    "compare": "run backends on instances, check every answer and tabulate",
    "report": "show or export a stored comparison",
    "paper": "run the experiment of Oddi's paper",
    "fuzz": "test backends against each other and against known truths",
    "shrink": "reduce a file on which a backend fails",
    "generate": "write a problem from a random family",
    "convert": "rewrite a problem in another format",
    "verify": "check a schedule against a problem",
    "backends": "list the backends and their options",
}


def main(arguments: Sequence[str] | None = None) -> int:
    if arguments is None:
        # Spares the cycle collector the modules, which last as long as the process.
        gc.freeze()
    sys.set_int_max_str_digits(0)
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A name that the terminal's encoding lacks is shown escaped.
        sys.stdout.reconfigure(errors="backslashreplace")
    if sys.stdout is None:
        return _fail("cannot write standard output: it is closed", Exit.BAD_INPUT)
    try:
        with redirect_stdout(cast(TextIO, ClosableOutput(sys.stdout))), warnings_as_lines():
            try:
                args = _parse(list(sys.argv[1:] if arguments is None else arguments))
                return int(args.run(args))
            finally:
                sys.stdout.flush()
    except BrokenPipeError:
        return Exit.DONE
    except KeyboardInterrupt:
        return _fail("interrupted", Exit.NO_ANSWER)
    except WrongAnswer as error:
        return _fail(error, Exit.WRONG)
    except BackendError as error:
        return _fail(error, Exit.NO_ANSWER)
    except MemoryError:
        return _fail("out of memory", Exit.NO_ANSWER)
    except (InputError, OSError) as error:
        return _fail(error, Exit.BAD_INPUT)


class _Parser(argparse.ArgumentParser):
    """Refuses an unknown option at once, while it is known which ones the command has."""

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> tuple[Any, list[str]]:
        parsed, unknown = super().parse_known_args(args, namespace)
        for word in unknown:
            if word.startswith("--"):
                known = self._option_string_actions
                self.error(unknown_choice("option", word.partition("=")[0], known))
        return parsed, unknown


def _parse(arguments: list[str]) -> argparse.Namespace:
    chosen = arguments[0] if arguments else "--help"
    if not chosen.startswith("-") and chosen not in COMMANDS:
        raise InputError(unknown_choice("command", chosen, COMMANDS))
    parser = _Parser(
        prog="dtpbench", description="Solve, compare and test Disjunctive Temporal Problems."
    )
    end_with_example(parser)
    if chosen == "--version":
        from importlib.metadata import version

        print(f"dtpbench {version('dtpbench')}")
        parser.exit()
    parser.add_argument("--version", action="store_true", help="show the version and exit")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        if chosen in COMMANDS and name != chosen:
            continue
        subparser = subparsers.add_parser(
            name, help=summary, description=summary, allow_abbrev=False
        )
        # Only the chosen command is imported: some of the others take a second to load.
        if name == chosen:
            command = import_module(f"{__name__}.commands.{name}")
            command.configure(subparser)
            end_with_example(subparser)
            subparser.set_defaults(run=command.run)
    return parser.parse_args(arguments or [chosen])


def _fail(cause: object, code: int) -> int:
    print(f"dtpbench: {cause}", file=sys.stderr)
    return code
