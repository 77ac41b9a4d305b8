"""Writes output files whole or not at all."""

import os
import stat
from collections.abc import Iterable
from pathlib import Path

from dtpbench.errors import InputError

PathLike = str | os.PathLike[str]


def write_atomically(path: PathLike, content: str | bytes) -> None:
    """Replace a file in one step, so a failure midway leaves what was there."""
    data = content.encode() if isinstance(content, str) else content
    if not os.path.basename(path):
        raise InputError(f"cannot write {path}: that names a folder")
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            # A pipe or a device is written to; renaming over it would destroy it.
            Path(path).write_bytes(data)
        else:
            _replace(Path(os.path.realpath(path)), data)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from error


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".dtpbench-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            draft.chmod(stat.S_IMODE(target.stat().st_mode))
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def protect(path: PathLike, inputs: Iterable[PathLike] = (), *, replace: bool = False) -> None:
    """Refuse to write over an input ever, or over another file unless `replace` allows it."""
    if not os.path.isfile(path):
        return
    if any(os.path.exists(each) and os.path.samefile(each, path) for each in inputs):
        raise InputError(f"{path} is an input; choose another name for the output")
    if not replace and os.path.getsize(path):
        raise InputError(f"{path} already exists; choose another name, or pass --force")
