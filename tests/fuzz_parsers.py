"""Coverage-guided fuzzing of every reader: any input gives a problem or a ParseError.

    pip install atheris
    python tests/fuzz_parsers.py -max_total_time=120

Other arguments go to libFuzzer. Inputs, those that fail included, are kept in build/fuzz-parsers.
"""

import contextlib
import shutil
import sys
import warnings
from importlib import import_module
from pathlib import Path

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples" / "problems"
SCHEDULES = [b"sat\na = -1/2\np = true\n", b'{"model": {"a": "1/2", "b": 1e3, "p": false}}']


def check(data):
    """Also holds that whatever is read can be written as `.dtp` and read again."""
    from dtpbench import ParseError, ReadWarning, formats
    from dtpbench.formats.solution import parse_solution

    with contextlib.suppress(ParseError):
        parse_solution(data, "input")
    try:
        with warnings.catch_warnings(action="ignore", category=ReadWarning):
            problem = formats.parse(data, "input")
    except ParseError:
        return
    written = formats.render(problem, "dtp")
    # Arithmetic in a file can make a constant longer than one that may be written out.
    if len(written) < 10_000:
        copy = formats.parse(written.encode(), "written")
        assert copy.point_names == problem.point_names
        assert [c.name for c in copy.constraints] == [c.name for c in problem.constraints]


def main():
    import atheris

    formats = import_module("dtpbench.formats")
    others = "scheduling.reader", "solution"
    for module in (*formats.READERS.values(), *formats.WRITERS.values(), *others):
        import_module(f"dtpbench.formats.{module}")
    # An editable install's loader defeats `instrument_imports`, and the fuzzer then runs blind.
    atheris.instrument_all()
    seeds = ROOT / "build" / "fuzz-parsers"
    shutil.copytree(EXAMPLES, seeds, dirs_exist_ok=True)
    for index, schedule in enumerate(SCHEDULES):
        (seeds / f"schedule{index}").write_bytes(schedule)
    for name, text in import_module("formats.scheduling.scheduling_cases").SAMPLES.items():
        (seeds / name).write_text(text)
    options = ["-timeout=20", f"-artifact_prefix={seeds}/"]
    atheris.Setup([sys.argv[0], *options, *sys.argv[1:], str(seeds)], check)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
