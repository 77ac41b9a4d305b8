"""A planner's round of push, add, solve and pop: `Solver` against z3py and unified-planning.

It takes about two minutes. Without unified-planning, its rows are left out.
"""

import random
import statistics
import sys
import tracemalloc
from collections.abc import Callable, Iterator
from functools import partial
from importlib.util import find_spec
from time import perf_counter
from typing import Any, NamedTuple

import z3

import dtpbench
from benchmarks.harness import Bench, Timing, suite, table, versus

LIMIT = 10
SIZES = (50, 500, 5000)
ROUNDS = 10_000
LONG_LIFE = 100_000
LAPS = 10
SHORTEST, LONGEST = 1, 10
CHARGED = (
    f"The network is a chain with {SHORTEST} to {LONGEST} between neighbours, solved beforehand. "
    "Each is timed from plain numbers to the verdict, so writing the condition counts. "
    "Only Solver also verifies and hands over a schedule. DeltaSTN, which is unified-planning's "
    "DeltaSimpleTemporalNetwork, takes no disjunction, and is copied for a push."
)


class Edit(NamedTuple):
    """`least <= later - earlier <= most`, where either may be `None`. A point may be new."""

    earlier: str
    later: str
    least: int | None
    most: int | None


def new_step(size: int, draw: random.Random, number: int) -> Edit:
    return Edit(f"p{draw.randrange(size)}", f"step{number}", 1, 5)


def same_step(size: int, draw: random.Random, _: int) -> Edit:
    return new_step(size, draw, 0)


def near_bound(size: int, draw: random.Random, _: int) -> Edit:
    first = draw.randrange(size - 4)
    return _bound(first, first + draw.randint(1, 4), draw)


def far_bound(size: int, draw: random.Random, _: int) -> Edit:
    """One line, but no small edit: it moves a good part of the chain."""
    return _bound(*sorted(draw.sample(range(size), 2)), draw)


def _bound(first: int, last: int, draw: random.Random) -> Edit:
    """About one in twelve cannot hold."""
    limit = draw.randint(0, (SHORTEST + LONGEST) * (last - first))
    return Edit(f"p{first}", f"p{last}", *draw.choice([(limit, None), (None, limit)]))


def links(size: int) -> list[Edit]:
    return [Edit(f"p{at}", f"p{at + 1}", SHORTEST, LONGEST) for at in range(size - 1)]


Round = Callable[[Edit], bool]


def _with_terms(size: int, solver: Any, point: Callable[[str], Any], check: Any) -> Round:
    """Works on a dtpbench solver and on a Z3 one alike."""
    points = {f"p{at}": point(f"p{at}") for at in range(size)}

    def add(edit: Edit) -> None:
        earlier, later, least, most = edit
        gap = (points[later] if later in points else point(later)) - points[earlier]
        if least is not None:
            solver.add(gap >= least)
        if most is not None:
            solver.add(gap <= most)

    def play(edit: Edit) -> bool:
        solver.push()
        add(edit)
        verdict = check()
        solver.pop()
        return verdict

    solver.add(points["p0"] >= 0)
    for link in links(size):
        add(link)
    check()
    return play


def with_solver(size: int) -> Round:
    solver = dtpbench.Solver(dtpbench.Problem("integer"))
    return _with_terms(size, solver, solver.point, lambda: solver.solve().status == "sat")


def with_z3(size: int) -> Round:
    solver = z3.SimpleSolver()
    # Z3's engine for difference logic, which is its fastest here.
    solver.set("arith.solver", 1)
    return _with_terms(size, solver, z3.Int, lambda: solver.check() == z3.sat)


def with_delta_stn(size: int) -> Round:
    from unified_planning.model.delta_stn import DeltaSimpleTemporalNetwork

    base = DeltaSimpleTemporalNetwork()
    for earlier, later, least, most in links(size):
        base.insert_interval(earlier, later, left_bound=least, right_bound=most)

    def play(edit: Edit) -> bool:
        network = base.copy_stn()
        network.insert_interval(*edit[:2], left_bound=edit.least, right_bound=edit.most)
        return network.check_stn()

    return play


def microseconds(play: Round, edits: list[Edit], limit: float) -> float:
    """For each round, of as many as fit in the limit. Every verdict is checked afterwards."""
    verdicts, started = [], perf_counter()
    for edit in edits:
        verdicts.append(play(edit))
        if (seconds := perf_counter() - started) > limit:
            break
    if verdicts != list(map(can_hold, edits[: len(verdicts)])):
        sys.exit("a verdict on a chain is wrong")
    return seconds / len(verdicts) * 1e6


def can_hold(edit: Edit) -> bool:
    if not edit.later.startswith("p"):
        return True
    steps = int(edit.later[1:]) - int(edit.earlier[1:])
    return (edit.least or 0) <= LONGEST * steps and (
        edit.most is None or edit.most >= SHORTEST * steps
    )


def drawn(kind: Callable[..., Edit], size: int, count: int, seed: int) -> list[Edit]:
    draw = random.Random(seed)
    return [kind(size, draw, number) for number in range(count)]


def long_life(kind: Callable[..., Edit], count: int, seed: int) -> list[float]:
    """Microseconds a round in the first and the last lap; then the bytes that a round keeps."""
    edits, lap = drawn(kind, SIZES[0], count, seed), count // LAPS
    laps = [edits[first : first + lap] for first in range(0, count, lap)]
    play = with_solver(SIZES[0])
    times = [microseconds(play, each, float("inf")) for each in laps]
    play, draw = with_solver(SIZES[0]), random.Random(seed)
    tracemalloc.start()
    for number in range(count):
        play(kind(SIZES[0], draw, number))
    kept = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    return [times[0], statistics.median(times), times[-1], kept / count]


@suite()
def rounds(bench: Bench) -> Iterator[str]:
    limit, timings, rows = bench.limit(LIMIT), [], []
    players = {"Solver": with_solver, "z3py": with_z3}
    if find_spec("unified_planning"):
        players["DeltaSTN"] = with_delta_stn

    def measure(kind: Callable[..., Edit], size: int) -> dict[str, float]:
        edits = drawn(kind, size, ROUNDS, bench.seed)
        return {name: microseconds(start(size), edits, limit) for name, start in players.items()}

    for kind in (new_step, near_bound, far_bound):
        for size in bench.sample(SIZES):
            name = kind.__name__.replace("_", " ")
            costs = bench.kept((name, size, limit, *players), partial(measure, kind, size))
            timings += [Timing(who, f"{name} {size}", cost / 1e6) for who, cost in costs.items()]
            ratios = [cost / costs["Solver"] for who, cost in costs.items() if who != "Solver"]
            rows.append([name, size, *costs.values(), *ratios])
    yield versus("One round of each kind and size", timings, limit, charged=CHARGED)
    header = [f"{who} (µs)" for who in players] + [f"{who}, times ours" for who in [*players][1:]]
    yield table(["Edit", "Points", *header], rows)
    yield f"Each is the mean of {ROUNDS:,} rounds, or of as many as fit in {limit:g} s."

    count = int(LONG_LIFE * limit / LIMIT) // LAPS * LAPS or LAPS
    yield f"### One Solver through {count:,} rounds, in {LAPS} laps"
    yield table(
        ["Each round's point", "First lap (µs)", "Median", "Last", "Bytes kept for each round"],
        [
            [name, *bench.kept((name, count), partial(long_life, kind, count, bench.seed))]
            for name, kind in (("has the same name", same_step), ("has a new name", new_step))
        ],
    )
