"""Files of several shops: OR-Library's have names, and Taillard's are numbered from 1."""

import re
from itertools import pairwise

from dtpbench.errors import InputError, excerpt, unknown_choice
from dtpbench.formats.rows import Row

_TAILLARD = re.compile(r"\s*(?:nb|number) of jobs\s*,", re.IGNORECASE)


def pick(rows: list[Row], file: str, instance: str | None) -> list[Row]:
    """The rows of the instance of this name, or of the only one."""
    parts = _parts(rows)
    if instance is None and len(parts) < 2:
        return rows
    if instance is None:
        message = f"the file holds {len(parts)} instances: {', '.join(parts)}"
        second = list(parts.values())[1][0]
        raise second.error(0, f"{message}; choose one with --instance NAME (instance= in Python)")
    if instance not in parts:
        raise InputError(f"{file}: {unknown_choice('instance', instance, parts)}")
    part = parts[instance]
    # A rule closes an instance, and remarks may follow it.
    for at in range(len(part) - 1, 0, -1):
        if part[at].is_numbers():
            break
        if part[at].fields[0].startswith("+++"):
            part = part[:at]
    return part


def _parts(rows: list[Row]) -> dict[str, list[Row]]:
    starts = [at for at, row in enumerate(rows) if _is_name(row)]
    starts = starts or [at for at, row in enumerate(rows) if _TAILLARD.match(row.text)]
    parts: dict[str, list[Row]] = {}
    for start, end in pairwise([*starts, len(rows)]):
        first = rows[start]
        # With no numbers before the next one, it was a line of a title.
        if end == len(rows) or any(row.is_numbers() for row in rows[start:end]):
            name = first.fields[1] if _is_name(first) else str(len(parts) + 1)
            if name in parts:
                raise first.error(1, f"two instances are named {excerpt(name)}")
            parts[name] = rows[start:end]
    return parts


def _is_name(row: Row) -> bool:
    return len(row.fields) == 2 and row.fields[0].lower() == "instance"
