"""The CPU time and the peak memory of this process."""

import sys
import time
from contextlib import suppress

if sys.platform != "win32":
    import resource

# By process id. The system counts a child's time only once the child has ended.
live_workers_cpu_seconds: dict[int, float] = {}


def cpu_seconds() -> float:
    """A clock of the CPU time of this process, the programs it has run and its workers."""
    total = time.process_time() + sum(live_workers_cpu_seconds.values())
    if sys.platform != "win32":
        children = resource.getrusage(resource.RUSAGE_CHILDREN)
        total += children.ru_utime + children.ru_stime
    return total


def reset_peak_memory() -> bool:
    """Make the peak start again from what is resident now. Only Linux can."""
    with suppress(OSError), open("/proc/self/clear_refs", "wb", buffering=0) as control:
        return control.write(b"5") == 1
    return False


def peak_memory() -> int:
    """Bytes resident at the most since the last reset; 0 where the system does not say."""
    with suppress(OSError, IndexError), open("/proc/self/status", "rb", buffering=0) as status:
        return int(status.read().partition(b"VmHWM:")[2].split(maxsplit=1)[0]) * 1024
    return 0
