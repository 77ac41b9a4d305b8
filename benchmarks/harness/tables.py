"""Markdown tables. `versus` is the one place where we are set against peers."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from dtpbench.experiments.analysis.table import cell_text


class Timing(NamedTuple):
    """`seconds` is None where the solver gave no answer."""

    solver: str
    instance: str
    seconds: float | None


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [f"| {' | '.join(map(cell_text, row))} |" for row in (header, *rows)]
    return "\n".join([lines[0], "|---" + "|--:" * (len(header) - 1) + "|", *lines[1:]])


def versus(title: str, timings: Iterable[Timing], limit: float, *, charged: str) -> str:
    """The first solver against the others. `charged` says what work the times cover.

    A solver whose name extends the first one's is a variant of it. The rest are peers.
    """
    times: dict[str, dict[str, float]] = {}
    for solver, instance, seconds in timings:
        in_time = seconds is not None and seconds <= limit
        times.setdefault(solver, {})[instance] = seconds if in_time else math.inf
    (us, ours), *others = times.items()
    if any(theirs.keys() != ours.keys() for _, theirs in others):
        raise ValueError("every solver must be run on every instance")

    def solved(solver: str) -> set[str]:
        return {instance for instance, seconds in times[solver].items() if seconds < math.inf}

    def total(solver: str, instances: Iterable[str] = ours) -> float:
        return sum(min(times[solver][instance], 2 * limit) for instance in instances)

    def row(solver: str) -> list[object]:
        cells = [f"**{solver}**" if solver == strongest else solver]
        cells += [len(solved(solver)), total(solver)]
        if solver == us:
            return [*cells, None, None, None, None]
        both = solved(solver) & solved(us)
        on_both = total(solver, both) / total(us, both) if both else None
        faster = sum(times[solver][instance] < ours[instance] for instance in ours)
        return [*cells, total(solver) / total(us), len(both), on_both, faster]

    peers = [solver for solver in times if not solver.startswith(us)]
    strongest = min(peers, key=lambda peer: (-len(solved(peer)), total(peer)))
    header = ["Solver", f"Solved, of {len(ours)}", "Total (s)", f"Times {us}'s"]
    header += ["Both solved", f"Times {us}'s on those", f"Faster than {us} on"]
    note = (
        f"{charged} The limit is {limit:g} s, and an unsolved instance adds {2 * limit:g} s to the "
        f"total. The strongest peer, by number solved and then by total, is {strongest}."
    )
    return "\n\n".join([f"### {title}", table(header, map(row, times)), note])
