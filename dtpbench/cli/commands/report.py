"""`dtpbench report`"""

import argparse
import os
import sys
from collections.abc import Callable

from dtpbench.cli.options import Exit
from dtpbench.errors import InputError
from dtpbench.experiments.report import page
from dtpbench.experiments.report.terminal import print_study
from dtpbench.experiments.study import Study
from dtpbench.support.files import protect, write_atomically

_Starts = bytes | tuple[bytes, ...]
_TABLE_STARTS = (b"| backend | runs |", b"| minimize | backend | runs |")
# For each export: its help, its text, and how it begins, by which an earlier one is known.
_EXPORTS: dict[str, tuple[str, Callable[[Study], str | None], _Starts]] = {
    "html": ("one self-contained page", page, b"<!doctype html><!-- dtpbench report -->"),
    "csv": ("one row for each run", Study.to_csv, b"instance,backend,status,seconds,"),
    "markdown": ("the summary", lambda study: study.summary().to_markdown(), _TABLE_STARTS),
    "latex": ("the summary", lambda study: _LATEX + study.summary().to_latex(), b"% dtpbench "),
}
_LATEX = "% dtpbench summary; needs \\usepackage{booktabs}\n"


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("study", metavar="STUDY", help="a file written by compare --out")
    for name, (summary, _, _) in _EXPORTS.items():
        parser.add_argument(f"--{name}", metavar="FILE", help=f"{summary}; - is standard output")
    parser.add_argument("--force", action="store_true", help="replace a file that is not a report")


def run(args: argparse.Namespace) -> int:
    study = Study.open(args.study)
    targets = {name: path for name in _EXPORTS if (path := getattr(args, name))}
    if len(set(map(os.path.realpath, targets.values()))) < len(targets):
        raise InputError("each export needs a file of its own")
    inputs = [args.study, *study["instance"].unique()]
    for name, path in targets.items():
        protect(path, inputs, replace=args.force or _begins_with(path, _EXPORTS[name][2]))
    for name, path in targets.items():
        text = _EXPORTS[name][1](study) or ""
        if path == "-":
            sys.stdout.write(text)
        else:
            write_atomically(path, text)
    if "-" not in targets.values():
        print_study(study)
    return Exit.WRONG if len(study.faults()) else Exit.DONE


def _begins_with(path: str, start: _Starts) -> bool:
    if not os.path.isfile(path):
        return False
    with open(path, "rb") as stream:
        return stream.read(100).startswith(start)
