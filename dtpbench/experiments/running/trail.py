"""What a minimising run has reported, kept outside its worker so that it outlives a crash."""

import json
from collections.abc import Sequence
from typing import NamedTuple

from dtpbench.experiments.storing.records import Record, storable
from dtpbench.model.numbers import Number, number_text

# Verifying takes a few microseconds a value, so this bounds it to seconds for each run.
_MOST_VALUES = 500_000
_FEWEST_KEPT = 20


class Step(NamedTuple):
    """The standing after a change. A better schedule comes with its `solution`, of `size` values.

    `decoder` makes models of solutions, and comes only where it differs from the last one.
    """

    seconds: float
    value: Number | None
    bound: Number | None
    solution: bytes = b""
    size: int = 0
    decoder: bytes = b""


class Trail:
    def __init__(self) -> None:
        self.schedules: list[Step] = []
        self._bound: Number | None = None
        self._decoder = b""

    def add(self, step: Step) -> None:
        self._bound = step.bound
        self._decoder = step.decoder or self._decoder
        if step.solution:
            self.schedules.append(step._replace(decoder=self._decoder))
            if len(self.schedules) > max(_FEWEST_KEPT, _MOST_VALUES // max(step.size, 1)):
                del self.schedules[min(range(1, len(self.schedules) - 1), key=self._worth)]

    def _worth(self, index: int) -> float:
        """What the area under the curve of values would grow by without this schedule."""
        before, step, after = self.schedules[index - 1 : index + 2]
        gain = (before.value or 0) - (step.value or 0)
        return float(min(gain, 10**300)) * (after.seconds - step.seconds)

    def completed(
        self, record: Record, verified: Sequence[tuple[float, Number]], fault: str | None
    ) -> Record:
        """The record with the schedules that passed. `fault` is what was wrong with another."""
        if fault is not None:
            record = record._replace(outcome="invalid", cause=storable(fault))
        if record.outcome != "solved":
            bound = None if record.outcome == "invalid" else self._bound
            record = record._replace(
                status="feasible" if verified else "unknown",
                objective=number_text(verified[-1][1]) if verified else None,
                bound=None if bound is None else number_text(bound),
            )
        improvements = [(seconds, number_text(value)) for seconds, value in verified]
        return record._replace(improvements=json.dumps(improvements))
