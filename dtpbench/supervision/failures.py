"""The ways in which a supervised process ends without a result."""

import signal

from dtpbench.errors import BackendError, OutOfTime


class WorkerFailure(BackendError):
    """A process died or was killed. `kind` is "crash", "timeout" or "memory".

    A backend can let this pass: the framework makes a timeout or a lack of memory `unknown`.
    """

    kind = "crash"


class TimeLimitExceeded(WorkerFailure, OutOfTime):
    kind = "timeout"


class MemoryLimitExceeded(WorkerFailure, MemoryError):
    kind = "memory"


def exit_text(code: int) -> str:
    if code >= 0:
        return f"exited with code {code}"
    names = {each.value: each.name for each in signal.Signals}
    return f"was killed by {names.get(-code, f'signal {-code}')}"
