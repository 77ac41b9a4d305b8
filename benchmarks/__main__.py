"""Runs benchmark suites, and prints their tables as Markdown. Use an idle machine.

Measurements are kept in the output folder, so the same command resumes. Delete the folder to
measure again, as after any change to the code. The suites that minimise notice a change to a solver
by themselves, and repeat only its runs.
"""

import argparse
import math
import os
import pkgutil
import sys
import time
from importlib import import_module
from pathlib import Path

from benchmarks import suites
from benchmarks.harness import SUITES, Bench


def main(arguments: list[str] | None = None) -> None:
    for module in pkgutil.iter_modules(suites.__path__):
        import_module(f"{suites.__name__}.{module.name}")
    args = _parse(arguments)
    args.out.mkdir(parents=True, exist_ok=True)
    for name in args.suites or [name for name, each in SUITES.items() if each.by_default]:
        if SUITES[name].needs_corpus and not (args.corpus / "expected.tsv").exists():
            print(f"{name}: skipped, as there is no corpus at {args.corpus}", file=sys.stderr)
            continue
        started = time.perf_counter()
        bench = Bench(name, args.corpus, args.out, args.seed, args.limit, args.sample)
        text = "\n\n".join(SUITES[name].run(bench)) + "\n"
        (args.out / f"{name}.md").write_text(text)
        print(text, flush=True)
        print(f"{name}: took {time.perf_counter() - started:.0f} s\n", file=sys.stderr)


def _parse(arguments: list[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    names = (name if each.by_default else f"[{name}]" for name, each in SUITES.items())
    choice = f"{', '.join(names)} (default: all but those in brackets)"
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=choice)
    corpus = os.environ.get("DTPBENCH_CORPUS", "../shared/corpus")
    parser.add_argument("--corpus", type=Path, default=corpus, help="the public instances")
    parser.add_argument("--out", type=Path, default="results/bench", help="the output folder")
    parser.add_argument("--seed", type=int, default=0, help="of generated instances and edits")
    parser.add_argument("--limit", type=float, default=math.inf, help="cap every time limit")
    parser.add_argument("--sample", type=int, default=sys.maxsize, help="cap the instances")
    args = parser.parse_args(arguments)
    if unknown := set(args.suites) - SUITES.keys():
        parser.error(f"no suite {', '.join(sorted(unknown))}; choose from {', '.join(SUITES)}")
    if not (args.limit > 0 and args.sample > 0):
        parser.error("--limit and --sample must be above 0")
    return args


if __name__ == "__main__":
    main()
