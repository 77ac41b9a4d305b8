"""The backends of a comparison, each with its label and its limits."""

import math
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from dtpbench.errors import InputError, unknown_choice
from dtpbench.experiments.storing.records import Limits, storable
from dtpbench.solving import registry
from dtpbench.solving.backend import Backend
from dtpbench.supervision import wire

DEFAULT_TIMEOUT = 60.0
DEFAULT_MEMORY = 4096.0

Backends = str | Backend | Iterable[str | Backend] | Mapping[str, str | Backend]
Timeouts = float | Mapping[str, float | None] | None


class Entrant(NamedTuple):
    label: str
    pickled: bytes
    limits: Limits
    proofs: bool = False


def entrants(backends: Backends | None, timeout: Timeouts, memory: float | None) -> list[Entrant]:
    labelled = _labelled(backends)
    if not labelled:
        raise InputError("there are no backends to compare")
    timeouts = timeout if isinstance(timeout, Mapping) else dict.fromkeys(labelled, timeout)
    if strangers := timeouts.keys() - labelled.keys():
        raise InputError(f"timeout for an {unknown_choice('backend', min(strangers), labelled)}")
    found = []
    for label, backend in labelled.items():
        seconds = timeouts.get(label, DEFAULT_TIMEOUT)
        limits = Limits(_limit(seconds, "a timeout"), _limit(memory, "a memory limit"))
        found.append(Entrant(storable(label), _pickled(backend, label), limits))
    return found


def _labelled(backends: Backends | None) -> dict[str, Backend]:
    if isinstance(backends, Mapping):
        return {str(label): registry.resolve(each) for label, each in backends.items()}
    if backends is None:
        backends = [registry.default_backend(), "cspineg", "tsat", "z3"]
    elif isinstance(backends, str):
        backends = registry.split_specs([backends])
    elif not isinstance(backends, Iterable):
        backends = [backends]
    labelled: dict[str, Backend] = {}
    for given in backends:
        backend = registry.resolve(given)
        label = stem = registry.label(given)
        # Two instances can differ in what no label shows, such as a lambda.
        number = 1
        while not isinstance(given, str) and labelled.get(label, backend) is not backend:
            number += 1
            label = f"{stem} #{number}"
        labelled[label] = backend
    return labelled


def _limit(value: float | None, what: str) -> float:
    if value is not None and not value >= 0:
        raise InputError(f"{what} must be zero or more, found {value}")
    return math.inf if value is None else float(value)


def _pickled(backend: Backend, label: str) -> bytes:
    try:
        return wire.dumps(backend)
    except Exception as error:
        raise InputError(f"backend {label} cannot be sent to a worker process: {error}") from error
