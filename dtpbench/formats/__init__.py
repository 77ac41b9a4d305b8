"""Reading and writing problem files."""

import os
import sys
from importlib import import_module

from dtpbench.errors import InputError, unknown_choice
from dtpbench.formats.detect import SCHEDULING, detect, format_by_extension, require_content
from dtpbench.formats.line_ends import with_line_feeds
from dtpbench.formats.text import COMPRESSED_SUFFIXES, decode_verbatim, file_label, read_bytes
from dtpbench.model.jobshop import cap_makespan
from dtpbench.model.numbers import Constant
from dtpbench.model.problem import Problem, expanded, require_problem, stated
from dtpbench.support.collector import collector_paused
from dtpbench.support.files import PathLike, write_atomically

# Imported on use: a command needs one of them, and start-up time counts.
READERS = {"dtp": "dtp.reader", "tn": "tn.reader", "smtlib": "smtlib.reader"}
WRITERS = {"dtp": "dtp.writer", "tn": "tn.writer", "smtlib": "smtlib.writer"}
FORMATS = (*READERS, *SCHEDULING)


def read(
    path: PathLike,
    *,
    horizon: Constant | None = None,
    format: str | None = None,
    instance: str | None = None,
) -> Problem:
    """Read a problem in any format; `-` is standard input.

    `horizon` caps the makespan of a shop or a project. `format` names a format that the content
    cannot tell, such as "openshop", and `instance` picks one from a file of several.
    """
    file = file_label(path)
    text = decode_verbatim(read_bytes(path), file)
    kind = _kind_of(text, file, format)
    if horizon is None or kind not in READERS:
        problem = _parse_as(kind, text, file, horizon, instance)
        if horizon is None or not stated(problem).costs:
            return problem
    raise InputError(f"{file} is not a job shop or a project, so it takes no horizon")


def parse(
    data: bytes,
    file: str,
    horizon: Constant | None = None,
    format: str | None = None,
    instance: str | None = None,
) -> Problem:
    """Read a file's content. Only a shop or a project heeds the horizon."""
    text = decode_verbatim(data, file)
    return _parse_as(_kind_of(text, file, format), text, file, horizon, instance)


def _kind_of(text: str, file: str, format: str | None) -> str | None:
    if format is None:
        return detect(text, file)
    require_content(text, file)
    return known_format(format)


def known_format(format: str) -> str:
    if format not in FORMATS:
        raise InputError(unknown_choice("format", str(format), FORMATS))
    return format


def _parse_as(
    kind: str | None, text: str, file: str, horizon: Constant | None, instance: str | None
) -> Problem:
    # A quoted symbol of SMT-LIB may hold a line end, so that reader sees them as they are.
    text = text if kind == "smtlib" else with_line_feeds(text)
    with collector_paused():
        if kind in READERS:
            if instance is not None:
                raise InputError(f"{file} holds one problem, so it takes no instance")
            problem: Problem = import_module(f"{__name__}.{READERS[kind]}").parse(text, file)
        else:
            reader = import_module(f"{__name__}.scheduling.reader")
            problem = reader.parse(text, file, kind, None if instance is None else str(instance))
            if horizon is not None and not stated(problem).costs:
                cap_makespan(problem, horizon)
    problem.name = file if instance is None else f"{file}:{instance}"
    return problem


def write(problem: Problem, path: PathLike, *, format: str | None = None) -> None:
    """Write a problem as "dtp", "tn" or "smtlib"; by default, as the path's extension says.

    `-` is standard output, and "dtp" by default.
    """
    require_problem(problem)
    file = os.fspath(path)
    if file == "-":
        # A problem file is UTF-8, whatever the terminal's encoding.
        sys.stdout.flush()
        sys.stdout.buffer.write(render(problem, format or "dtp").encode())
        return
    if file.lower().endswith(COMPRESSED_SUFFIXES):
        raise InputError(f"cannot write {file}: write a plain file, then compress it")
    if (kind := format or format_by_extension(file)) is None:
        raise InputError(f"cannot tell a format from the name {file}; use .dtp, .tn or .smt2")
    write_atomically(path, render(problem, kind))


def render(problem: Problem, kind: str) -> str:
    if kind not in WRITERS:
        raise InputError(unknown_choice("format", kind, WRITERS))
    held = problem if kind == "dtp" else expanded(problem)
    text: str = import_module(f"{__name__}.{WRITERS[kind]}").render(held)
    return text
