"""Coverage-guided fuzzing of every reader, and of the proof checker: no input gives a traceback.

    pip install atheris
    python tests/fuzz_parsers.py -max_total_time=120

Other arguments go to libFuzzer. Inputs, those that fail included, are kept in build/fuzz-parsers.
"""

import contextlib
import shutil
import sys
import warnings
from functools import cache
from importlib import import_module
from pathlib import Path

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples" / "problems"
SCHEDULES = [b"sat\na = -1/2\np = true\n", b'{"model": {"a": "1/2", "b": 1e3, "p": false}}']


def check(data):
    """Also holds that whatever is read can be written as `.dtp` and read again."""
    from dtpbench import ParseError, ReadWarning, formats
    from dtpbench.formats.solution import parse_solution

    if data.startswith(b'{"format"'):
        return check_as_proof(data)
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


def check_as_proof(data):
    """Each seed's neighbour has a schedule, so whatever the bytes are, they prove nothing."""
    from dtpbench.checking.proofs.checker import Checker
    from dtpbench.checking.proofs.reading import Oversized

    for problem in neighbours():
        with contextlib.suppress(Oversized):
            checked = Checker(problem).check(iter(data.splitlines(keepends=True)))
            assert not checked or checked.bound is not None


@cache
def neighbours():
    return [make(1) for make, _ in import_module("checking.proofs.proof_cases").CASES.values()]


def main():
    import atheris

    formats = import_module("dtpbench.formats")
    others = "scheduling.reader", "tables.reader", "solution"
    for module in (*formats.READERS.values(), *formats.WRITERS.values(), *others):
        import_module(f"dtpbench.formats.{module}")
    proofs = import_module("checking.proofs.proof_cases")
    # An editable install's loader defeats `instrument_imports`, and the fuzzer then runs blind.
    atheris.instrument_all()
    seeds = ROOT / "build" / "fuzz-parsers"
    shutil.copytree(EXAMPLES, seeds, dirs_exist_ok=True)
    kitchen = ROOT / "examples" / "tables" / "kitchen.csv"
    shutil.copy(kitchen, seeds)
    (seeds / "clock").write_text(import_module("formats.dtp.test_dtp_clock").WHOLE)
    for index, schedule in enumerate(SCHEDULES):
        (seeds / f"schedule{index}").write_bytes(schedule)
    for name, text in import_module("formats.scheduling.scheduling_cases").SAMPLES.items():
        (seeds / name).write_text(text)
    for proof in (ROOT / "tests/checking/proofs/version-1").iterdir():
        (seeds / proof.name).write_bytes(b"".join(proofs.unpacked(proof)))
    options = ["-timeout=20", f"-artifact_prefix={seeds}/"]
    atheris.Setup([sys.argv[0], *options, *sys.argv[1:], str(seeds)], check)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
