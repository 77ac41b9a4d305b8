"""`dtpbench backends`"""

import argparse
import dataclasses
import json

from dtpbench.cli import options
from dtpbench.cli.options import Exit
from dtpbench.solving import registry


@dataclasses.dataclass
class _Entry:
    """`detail` is a version or, for a backend that is not available, what it needs."""

    name: str
    available: bool = False
    detail: str = ""
    options: dict[str, str] = dataclasses.field(default_factory=dict)


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_json(parser)


def run(args: argparse.Namespace) -> int:
    entries = [_inspect(name) for name in registry.backend_names()]
    if args.json:
        listed = list(map(dataclasses.asdict, entries))
        print(json.dumps({"default": registry.default_backend(), "backends": listed}))
        return Exit.DONE
    width = max((len(entry.name) for entry in entries), default=0)
    for entry in entries:
        state = (entry.detail or "available") if entry.available else f"not ready: {entry.detail}"
        print(f"{entry.name:{width}}  {state}")
        if entry.options:
            settings = "  ".join(f"{key}={value}" for key, value in entry.options.items())
            print(f"{'':{width}}    options: {settings}")
    print(f"\nThe default is {registry.default_backend()}. Set options as name:key=value.")
    return Exit.DONE


def _inspect(name: str) -> _Entry:
    entry = _Entry(name)
    try:
        fields = registry.option_fields(registry.backend_class(name))
        entry.options = {key: _default_text(field.default) for key, field in fields.items()}
        entry.detail = str(registry.resolve(name).load())
        entry.available = True
    except Exception as error:  # One broken plugin must not hide the others.
        entry.detail = str(error) or type(error).__name__
    return entry


def _default_text(default: object) -> str:
    if default in (None, "", dataclasses.MISSING):
        return "..."
    if isinstance(default, bool):
        return str(default).lower()
    return str(getattr(default, "__name__", default))
