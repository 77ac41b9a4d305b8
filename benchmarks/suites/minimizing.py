"""`minimize` against CP-SAT with its own scheduling model: schedules in seconds, and proofs."""

import sys
from collections.abc import Iterator, Sequence
from statistics import fmean

import dtpbench
from benchmarks.harness import Bench, suite, table
from benchmarks.harness.optimizers import Duel, Entry, Standing, against_peers, proving
from benchmarks.harness.process import whole_process
from benchmarks.suites.shops import SIDE_CONSTRAINTS, derived, published

LIMIT = 10
HUGE, HUGE_LIMIT = 100_000, 30
_SIZES = [(10, 10), (15, 10), (20, 10)]
_PEER = (
    "CP-SAT has its own scheduling model, the same single core, and for each instance the better "
    "value and bound of one worker and eight. A gap is the excess over the best value published or "
    "found here; it is at most 100%, and 100% without a schedule."
)


def _families(bench: Bench) -> dict[str, list[Entry]]:
    seed = bench.seed
    return {
        "Job shops, 200 to 1,000 operations": [*published(bench, "job", 200, 1000)],
        "Flexible shops": [*published(bench, "flexible")],
        "Projects, 60 to 120 activities": [*published(bench, "project", 60, 120)],
        "Projects with time lags": [*published(bench, "lags")],
        "Open shops": [*published(bench, "open")],
        "No-wait shops": [derived("no-wait", *size, seed) for size in _SIZES],
        "Blocking shops": [derived("blocking", *size, seed) for size in _SIZES],
        "Shops with side constraints": [derived(kind, 20, 15, seed) for kind in SIDE_CONSTRAINTS],
    }


@suite(needs_corpus=True)
def schedules(bench: Bench) -> Iterator[str]:
    limit = bench.limit(LIMIT)
    families = {name: bench.sample(entries) for name, entries in _families(bench).items()}
    entries = [entry for members in families.values() for entry in members]
    duels = {duel.name: duel for duel in against_peers(bench, entries, limit)}
    groups = {name: [duels[each.name] for each in members] for name, members in families.items()}
    yield f"### Schedules in {limit:g} s"
    yield _families_table({**groups, "All": list(duels.values())})
    yield _PEER
    yield _losses(list(duels.values()))


def _families_table(groups: dict[str, list[Duel]]) -> str:
    def row(name: str, duels: Sequence[Duel]) -> list[object]:
        sides = [duel.ours for duel in duels], [duel.peers for duel in duels]
        gaps = [[d.gap(s) for d, s in zip(duels, side, strict=True) if d.best] for side in sides]
        return [
            name,
            len(duels),
            *(fmean(each) if each else None for each in gaps),
            sum(map(_as_good, duels)),
            " / ".join(str(sum(each.has_schedule for each in side)) for side in sides),
            " / ".join(str(sum(each.proved for each in side)) for side in sides),
            sum(duel.ours.bound >= duel.peers.bound for duel in duels),
        ]

    header = ["Family", "Instances", "Mean gap (%)", "CP-SAT's (%)", "As good on"]
    header += ["Schedules, ours / CP-SAT's", "Proved, ours / CP-SAT's", "Bound as good on"]
    return table(header, (row(name, duels) for name, duels in groups.items() if duels))


def _as_good(duel: Duel) -> bool:
    """Where neither has a schedule, to prove that there is none is better."""
    if duel.ours.has_schedule or duel.peers.has_schedule:
        return duel.ours.value <= duel.peers.value
    return duel.ours.proved or not duel.peers.proved


def _losses(duels: Sequence[Duel]) -> str:
    rows = [
        [
            duel.name,
            *map(_whole, (duel.ours.value, duel.peers.value, duel.ours.bound, duel.peers.bound)),
        ]
        for duel in duels
        if not _as_good(duel) or duel.ours.bound < duel.peers.bound
    ]
    if not rows:
        return "CP-SAT has no better value or bound on any instance."
    return table(
        ["Where CP-SAT is ahead", "Our value", "Its value", "Our bound", "Its bound"], rows
    )


def _whole(number: float) -> str:
    return f"{number:.0f}" if abs(number) < float("inf") else "none"


@suite(needs_corpus=True)
def large_shops(bench: Bench) -> Iterator[str]:
    entries, limit = bench.sample(published(bench, "job", 1001)), bench.limit(LIMIT)
    ours, rows = {}, []
    for name, problem, (lower, upper) in entries:
        seconds = limit if len(problem.tasks) < HUGE else bench.limit(HUGE_LIMIT)
        file = bench.corpus / "scheduling" / name
        command = ["-m", "dtpbench", "minimize", file, "--timeout", seconds, "--json", "--quiet"]
        run = whole_process(bench, command, patience=seconds + 120)
        value, bound = run["printed"]["objective"], run["printed"]["bound"]
        ours[name] = us = Standing(float(value or "inf"), float(bound or "-inf"))
        if us.value < float(lower or 0) or us.bound > float(upper or "inf"):
            sys.exit(f"{name}: {us} is against the published bounds {lower} and {upper}")
        gap = 100 * (us.value / float(upper) - 1) if upper and us.has_schedule else None
        shop = [name, len(problem.tasks), len(problem.resources), f"{seconds:g}"]
        rows.append([*shop, run["printed"]["status"], gap, run["seconds"], run["mib"]])
    yield "### Large job shops, as whole processes"
    header = ["Shop", "Operations", "Machines", "Limit (s)", "Result", "Gap (%)", "Time (s)"]
    yield table([*header, "Peak memory (MiB)"], sorted(rows, key=lambda row: row[1:3]))
    yield "Each is `dtpbench minimize` on one core, from starting Python to the verified schedule."
    if shared := [entry for entry in entries if len(entry.problem.tasks) < HUGE]:
        duels = against_peers(bench, shared, limit, ours)
        yield _families_table({f"Those of under {HUGE:,} operations": duels})
        yield _PEER
        yield _losses(duels)


@suite(needs_corpus=True)
def small_optima(bench: Bench) -> Iterator[str]:
    families = {
        "projects of 30 activities": published(bench, "project", 30, 30),
        "open shops of up to 100 operations": published(bench, "open", most=100),
        "flexible shops of up to 100 operations": published(bench, "flexible", most=100),
    }
    everything = []
    for name, members in families.items():
        if entries := bench.sample(members):
            everything += entries
            yield proving(bench, f"Proving {name} optimal", entries, 20)
    yield proving(bench, "Proving all three families optimal", everything, 20)


@suite(needs_corpus=True)
def optima(bench: Bench) -> Iterator[str]:
    entries = [
        Entry(row["file"], dtpbench.read(bench.corpus / row["file"]), (row["optimum"],) * 2)
        for row in bench.rows("optima.tsv")
        if row["jobs"] == row["machines"] == "10"
    ]
    yield proving(bench, "Proving 10 x 10 job shops optimal", entries, 30)
