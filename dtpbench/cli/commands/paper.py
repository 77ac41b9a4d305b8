"""`dtpbench paper`"""

import argparse
import io
import sys
import textwrap
from pathlib import Path

import matplotlib

from dtpbench.cli import options
from dtpbench.cli.options import Exit
from dtpbench.errors import InputError
from dtpbench.experiments import paper
from dtpbench.experiments.analysis.table import Table
from dtpbench.experiments.report.terminal import print_study
from dtpbench.support.files import write_atomically

_STUDY = "paper.sqlite"
_CLAIMS = "claims.md"
_FIGURES = {"figure3.png": paper.figure3, "figure4.png": paper.figure4}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--quick", action="store_true", help="5 samples and short time limits")
    parser.add_argument(
        "--out",
        type=Path,
        default=Path("paper-results"),
        metavar="DIR",
        help="write the study, figures and claims here, or resume (default: paper-results)",
    )
    parser.add_argument(
        "--samples", type=int, metavar="N", help="for each size and ratio (default: 100)"
    )
    parser.add_argument(
        "--timeout",
        type=options.seconds,
        metavar="S",
        help="one limit for every solver (default: each has its own)",
    )
    parser.add_argument(
        "--jobs", type=int, default=1, metavar="N", help="runs at once (default: 1)"
    )


def run(args: argparse.Namespace) -> int:
    _prepare(args.out)
    try:
        study = paper.run(
            quick=args.quick,
            samples=args.samples,
            timeout=args.timeout,
            jobs=args.jobs,
            out=args.out / _STUDY,
        )
    except KeyboardInterrupt:
        print(f"dtpbench: the same command resumes {args.out}", file=sys.stderr)
        raise
    claims = paper.claims(study)
    claims.to_markdown(args.out / _CLAIMS)
    matplotlib.use("agg")
    for name, draw in _FIGURES.items():
        image = io.BytesIO()
        draw(study).savefig(image, format="png", dpi=100)
        write_atomically(args.out / name, image.getvalue())
    print_study(study)
    _print_claims(claims)
    print(f"\n{args.out} holds {', '.join([_STUDY, _CLAIMS, *_FIGURES])}")
    return Exit.WRONG if len(study.faults()) else Exit.DONE


def _prepare(folder: Path) -> None:
    """Files with our names are ours to replace only beside our study."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is not a folder")
    if not (folder / _STUDY).exists():
        for name in (_CLAIMS, *_FIGURES):
            if (folder / name).exists():
                raise InputError(f"{folder / name} already exists; choose another folder")
    folder.mkdir(parents=True, exist_ok=True)


def _print_claims(claims: Table) -> None:
    for section, claim, measured, verdict in claims.itertuples(index=False):
        print(f"\n{verdict:<15}{claim} [section {section}]")
        print(textwrap.indent(textwrap.fill(measured, 85), " " * 15))
