"""Turns a lowered solution into a model. It is small enough to send to another process."""

from collections.abc import Sequence
from typing import NamedTuple

from dtpbench.model.numbers import divide
from dtpbench.model.values import Model


class Decoder(NamedTuple):
    """`flags` has the number of each of the problem's flags."""

    points: Sequence[str]
    flags: dict[str, int]
    scale: int
    uses_time_zero: bool

    def model(self, times: Sequence[int], flags: Sequence[bool]) -> Model:
        # Where nothing is measured from time zero, a schedule reads best starting there.
        zero = times[0] if self.uses_time_zero else min(times[1:], default=0)
        values = [time - zero for time in times[1:]]
        scaled = values if self.scale == 1 else [divide(value, self.scale) for value in values]
        model: Model = dict(zip(self.points, scaled, strict=True))
        for name, number in self.flags.items():
            model[name] = bool(flags[number])
        return model
