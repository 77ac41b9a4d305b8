"""A picture in no library's terms. `x` is time, and `y` runs downwards, with 1 for a plain row."""

from dataclasses import dataclass, field
from typing import NamedTuple

from dtpbench.charts.axis import Axis

BAR = "#9ecae1"
POINT = "#1f4e79"
EDGE = "#56606b"
CRITICAL = "#111111"
BROKEN = "#d0021b"
WHISKER = "#d95f02"
LOAD = "#5b8db8"
CLOSED = "#e6e8eb"


class Box(NamedTuple):
    """A bar or, without an end, a point. `details` is its name, and then lines about it."""

    start: float
    end: float | None
    y: float
    height: float
    colour: str = BAR
    label: str = ""
    details: tuple[str, ...] = ()
    is_critical: bool = False
    is_broken: bool = False


class Band(NamedTuple):
    start: float
    end: float
    top: float
    bottom: float


class Load(NamedTuple):
    """`levels[i]` is in use from `times[i]` on. The capacity is at `top`, and none at `bottom`."""

    times: list[float]
    levels: list[float]
    capacity: float
    top: float
    bottom: float

    @property
    def ys(self) -> list[float]:
        unit = (self.bottom - self.top) / max(self.capacity, *self.levels)
        return [self.bottom - unit * level for level in self.levels]


class Whisker(NamedTuple):
    """An end that is `None` has no limit."""

    start: float | None
    end: float | None
    y: float


@dataclass
class Scene:
    """`rows` has the labels by their `y`. `key` has the colours that mean something."""

    axis: Axis
    height: float = 1
    rows: list[tuple[float, str]] = field(default_factory=list)
    boxes: list[Box] = field(default_factory=list)
    closed: list[Band] = field(default_factory=list)
    loads: list[Load] = field(default_factory=list)
    whiskers: list[Whisker] = field(default_factory=list)
    dividers: list[float] = field(default_factory=list)
    limits: list[float] = field(default_factory=list)
    key: dict[str, str] = field(default_factory=dict)
    broken_means: str = ""
    title: str = ""

    @property
    def closed_means(self) -> str:
        return "closed" + ", long periods cut short" * bool(self.axis.folds)
