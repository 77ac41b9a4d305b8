"""Tasks and resources as people read them, in the notation of `.dtp` files."""

from dtpbench.model.notation import name_text
from dtpbench.model.numbers import Number, decimal_text
from dtpbench.model.records import Mode, ResourceRecord, TaskRecord


def task_text(task: TaskRecord) -> str:
    """What follows the task's name."""
    place = f"at {name_text(task.start)} " if task.end is None else ""
    return place + "optional " * bool(task.present) + " or ".join(map(_mode_text, task.modes))


def resource_text(resource: ResourceRecord) -> str:
    """What follows the resource's name, but for the changeovers between given tasks."""
    text = f"capacity {decimal_text(resource.capacity)}"
    if resource.changeover:
        text += f" changeover {decimal_text(resource.changeover)}"
    if resource.closed:
        text += f" closed {', '.join(range_text(*period) for period in resource.closed)}"
    return text


def range_text(low: Number, high: Number | None) -> str:
    if low == high:
        return decimal_text(low)
    return f"{decimal_text(low)} to {'inf' if high is None else decimal_text(high)}"


def _mode_text(mode: Mode) -> str:
    uses = [
        f"{decimal_text(amount)} " * (amount != 1) + name_text(name) for name, amount in mode.uses
    ]
    return f"takes {range_text(mode.least, mode.most)}" + f" uses {', '.join(uses)}" * bool(uses)
