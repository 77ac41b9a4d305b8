"""Finds backends by entry point and builds them from a SPEC: `name[:key=value]...`."""

import dataclasses
import re
import typing
from collections.abc import Iterable
from functools import cache, lru_cache

from dtpbench.errors import BackendUnavailable, InputError, excerpt, unknown_choice
from dtpbench.solving.backend import Backend
from dtpbench.support.entry_points import load_entry_point, own_entry_points

_GROUP = "dtpbench.backends"
_OPTION_START = re.compile(r":(?=[\w-]+=)")
_BOOLEANS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


@cache
def _entry_points() -> dict[str, str]:
    """Each backend's `module:class`. No plugin can take a built-in name."""
    from importlib.metadata import entry_points

    plugins = {entry.name: entry.value for entry in entry_points(group=_GROUP)}
    return plugins | own_entry_points(_GROUP)


def backend_names() -> list[str]:
    return sorted(_entry_points())


def backend_class(name: str) -> type[Backend]:
    if not (target := own_entry_points(_GROUP).get(name) or _entry_points().get(name)):
        raise InputError(unknown_choice("backend", name, backend_names()))
    try:
        loaded: type[Backend] = load_entry_point(target)
    except Exception as error:
        raise BackendUnavailable(f"backend {name} cannot be loaded: {error}") from error
    return loaded


@cache
def default_backend() -> str:
    """`cdcl`; where it was not compiled, the best solver that also exists in Python."""
    try:
        _from_spec("cdcl").load()
    except BackendUnavailable:
        return "cspineg"
    return "cdcl"


def resolve(backend: str | Backend) -> Backend:
    if isinstance(backend, str):
        return _from_spec(backend)
    if not isinstance(backend, Backend):
        raise TypeError(f"expected a backend's name or a Backend instance, found {backend!r}")
    return backend


def label(backend: str | Backend) -> str:
    """A SPEC as given; for an instance, the SPEC that its class and options amount to."""
    if isinstance(backend, str):
        return backend
    kind = type(backend)
    registered = {target: name for name, target in _entry_points().items()}
    name = registered.get(f"{kind.__module__.partition('.')[0]}:{kind.__name__}", kind.__name__)
    for option in option_fields(kind).values():
        if (value := getattr(backend, option.name)) != option.default:
            name += f":{option.name}={getattr(value, '__name__', value)}"
    return name


def option_fields(kind: type[Backend]) -> dict[str, dataclasses.Field[object]]:
    if not dataclasses.is_dataclass(kind):
        return {}
    return {field.name: field for field in dataclasses.fields(kind) if field.init}


def split_specs(lists: Iterable[str]) -> list[str]:
    """Split comma-separated SPECs. A comma inside a `command` stays, unless a backend follows."""
    specs: list[str] = []
    for text in lists:
        for position, piece in enumerate(text.split(",")):
            is_backend = piece.strip().partition(":")[0] in _entry_points()
            if position and specs and ":command=" in specs[-1] and not is_backend:
                specs[-1] += f",{piece}"
            elif piece.strip():
                specs.append(piece.strip())
    return specs


@lru_cache(maxsize=256)
def _from_spec(spec: str) -> Backend:
    name, *settings = _OPTION_START.split(spec)
    if ":" in name:
        raise InputError(f"expected name or name:key=value, found {excerpt(spec)}")
    kind = backend_class(name)
    options = {}
    for setting in settings:
        key, _, text = setting.partition("=")
        if key not in option_fields(kind):
            raise InputError(unknown_choice(f"{name} option", key, option_fields(kind)))
        options[key] = _convert(text, typing.get_type_hints(kind)[key], f"{name}:{key}")
    try:
        return kind(**options)
    except TypeError as error:
        raise InputError(f"backend {name}: {error}") from error


def _convert(text: str, annotation: object, option: str) -> object:
    kinds = typing.get_args(annotation) or (annotation,)
    if bool in kinds:
        if text.lower() not in _BOOLEANS:
            raise InputError(f"{option} must be true or false, found {excerpt(text)}")
        return _BOOLEANS[text.lower()]
    for kind, noun in ((int, "an integer"), (float, "a number")):
        if kind in kinds:
            try:
                return kind(text)
            except ValueError:
                raise InputError(f"{option} must be {noun}, found {excerpt(text)}") from None
    return text
