"""Sparse, loosely constrained problems of any size, five constraints a point, as `.dtp` lines."""

from collections.abc import Callable, Iterator
from random import Random

PER_POINT = 5


def uniform(points: int, draws: Random) -> Iterator[str]:
    """The paper's model, with limits that are mostly positive."""

    def bound() -> str:
        x, y = draws.sample(range(points), 2)
        return f"t{x} - t{y} <= {draws.randint(-50, 150)}"

    return (f"{bound()} or {bound()}" for _ in range(PER_POINT * points))


def planted(points: int, draws: Random) -> Iterator[str]:
    """Bounds between nearby points. A hidden schedule keeps one of each constraint's, or both."""
    hidden = [10 * point + draws.randrange(50) for point in range(points)]

    def bound(near: int, least_slack: int) -> str:
        x, y = draws.sample(range(near, near + 30), 2)
        return f"t{x} - t{y} <= {hidden[x] - hidden[y] + draws.randint(least_slack, 100)}"

    for _ in range(PER_POINT * points):
        near = draws.randrange(points - 29)
        yield " or ".join(draws.sample([bound(near, 0), bound(near, -100)], 2))


def tasks(points: int, draws: Random) -> Iterator[str]:
    """Ten long chains of tasks, with wide windows, in which nearby tasks may not overlap."""
    durations = [draws.randint(1, 20) for _ in range(points)]
    for task in range(points):
        yield f"{5 * task} <= t{task} <= {5 * task + 2000}"
        if task >= 10:
            yield f"t{task} - t{task - 10} >= {durations[task - 10]}"
    for _ in range((PER_POINT - 2) * points + 10):
        near = draws.randrange(points - 29)
        a, b = draws.sample(range(near, near + 30), 2)
        yield f"t{a} + {durations[a]} <= t{b} or t{b} + {durations[b]} <= t{a}"


FAMILIES: dict[str, Callable[[int, Random], Iterator[str]]] = {
    family.__name__: family for family in (uniform, planted, tasks)
}
