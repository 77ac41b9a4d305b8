"""Minimising runs: their claims against each other and against known values, and their gaps."""

import json
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

import pandas as pd

from dtpbench.experiments.storing.records import CHECKED, OPTIMUM_COLUMNS, UNSAT
from dtpbench.model.numbers import Number, decimal_text, divide


class Improvements(tuple[tuple[float, Number], ...]):
    """The seconds and the value of each verified schedule of a run."""

    def __str__(self) -> str:
        return " ".join(f"{seconds:.6f}:{decimal_text(value)}" for seconds, value in self)


class _Claim(NamedTuple):
    """What a run says. `reached` is the value of its best verified schedule."""

    backend: str
    status: str
    objective: Number | None
    bound: Number | None
    reached: Number | None
    has_proof: bool = False


def minimizing(runs: pd.DataFrame) -> "pd.Series[bool]":
    """Which runs minimise. A study without any lacks their columns."""
    if set(OPTIMUM_COLUMNS) <= set(runs.columns):
        return runs["minimize"].notna()
    return pd.Series(False, runs.index)


def judged(runs: pd.DataFrame) -> pd.DataFrame:
    """For stored minimising runs: `OPTIMUM_COLUMNS`, `verified`, `fault` and `solved`."""
    instances = defaultdict(list)
    for run in runs.itertuples():
        instances[run.instance, run.minimize].append(run)
    rows = {
        run.Index: row
        for own in instances.values()
        for run, row in zip(own, _rows(own), strict=True)
    }
    table = pd.DataFrame(list(rows.values()), list(rows), dtype=object).loc[runs.index]
    kinds = {"gap": float, "primal_integral": float, "verified": bool, "solved": bool}
    for name in ("objective", "bound", "best"):
        if all(type(value) is int and abs(value) < 2**53 for value in table[name].dropna()):
            table[name] = table[name].astype("Int64")
    return table.astype(kinds)


def gap_curve(improvements: Improvements, best: Number) -> list[tuple[float, float]]:
    """The gap from each time on. It starts at 100%, and never counts as more."""
    return [(0.0, 1.0), *((at, min(_gap(value, best), 1.0)) for at, value in improvements)]


def counted_gaps(runs: pd.DataFrame) -> "pd.Series[float]":
    """Each run's last gap as a mean counts it; missing where no value is known to compare with."""
    return runs["gap"].fillna(1.0).clip(upper=1.0).where(runs["best"].notna())


def _rows(runs: Sequence[Any]) -> Iterator[dict[str, object]]:
    """The columns of one instance's runs."""
    first = runs[0]
    impossible = UNSAT in (str(first.upper), str(first.expected))
    lower, upper = _number(first.lower), _number(first.upper)
    trails = [
        Improvements((at, _exact(value)) for at, value in json.loads(run.improvements))
        for run in runs
    ]
    claims = [
        _Claim(
            run.backend,
            run.status,
            _number(run.objective),
            _number(run.bound),
            trail[-1][1] if trail else None,
            str(run.proof) == CHECKED,
        )
        for run, trail in zip(runs, trails, strict=True)
    ]
    # An infimum is no schedule's value, so gaps are measured from what schedules have reached.
    values = [each for each in (upper, *(claim.reached for claim in claims)) if each is not None]
    unbounded = any(claim.status == "unbounded" for claim in claims)
    best = None if unbounded and all(c.bound is None for c in claims) else min(values, default=None)
    longest = max(run.seconds for run in runs)
    for run, claim, trail in zip(runs, claims, trails, strict=True):
        wrong = run.cause if run.outcome == "invalid" else _refuted(claim, claims, lower, upper)
        if claim.status == UNSAT and str(first.expected) == "sat":
            wrong = wrong or "says unsat, but the expected answer is sat"
        # Against a checked proof, it is the known value that must be wrong.
        stands = run.outcome != "invalid" and _is_certified(claim, claims)
        if stands and wrong:
            wrong = f"{wrong}; a checked proof bears the run out"
        gap = integral = math.nan
        if best is not None:
            gap = math.nan if claim.reached is None else _gap(claim.reached, best)
            end = run.timeout if math.isfinite(run.timeout) else longest
            curve = [*gap_curve(trail, best), (end, 0.0)]
            integral = sum(height * (until - at) for (at, height), (until, _) in pairwise(curve))
        yield {
            "minimize": run.minimize,
            "objective": claim.objective,
            "bound": claim.bound,
            "best": best,
            "gap": gap,
            "primal_integral": integral,
            "improvements": trail,
            "verified": bool(trail) or claim.status == "unbounded",
            "fault": wrong or _doubted(claim, claims, lower, impossible),
            "solved": run.outcome == "solved" and (stands or not wrong),
        }


def _is_certified(claim: _Claim, claims: Sequence[_Claim]) -> bool:
    """Whether a checked proof shows its `unsat` or bound, and no schedule speaks against that."""
    proved = [each for each in claims if each.has_proof and not _refuted(each, claims, None, None)]
    if claim.status == UNSAT or claim.bound is None:
        return any(each.status == UNSAT == claim.status for each in proved)
    is_covered = any(each.bound is not None and each.bound >= claim.bound for each in proved)
    return is_covered and not _refuted(claim, claims, None, None)


def _refuted(
    claim: _Claim, claims: Sequence[_Claim], lower: Number | None, upper: Number | None
) -> str | None:
    """What shows a claim wrong: a verified schedule or a checked proof, or else a known value."""
    reached = [(c.reached, c.backend) for c in claims if c.reached is not None]
    evidence = [(v, f"{who} has a verified schedule of value") for v, who in sorted(reached)[:1]]
    evidence += [] if upper is None else [(upper, "the best known value is")]
    for value, source in evidence:
        against = f"but {source} {decimal_text(value)}"
        if claim.status == UNSAT:
            return f"says unsat, {against}"
        if claim.bound is not None and claim.bound > value:
            return f"claims the bound {decimal_text(claim.bound)}, {against}"
    if claim.status == "infimum" and reached and min(reached)[0] == claim.bound:
        return f"says that no schedule attains its bound, but {min(reached)[1]} has one that does"
    if claim.status == UNSAT and (others := [c for c in claims if c.status == "unbounded"]):
        return f"says unsat, but {others[0].backend} has a verified schedule"
    for other in claims:
        if other.has_proof and other.bound is not None and _goes_below(claim, other.bound):
            bound = decimal_text(other.bound)
            return f"says {_saying(claim)}, but {other.backend} has a checked proof of {bound}"
    if lower is not None and _goes_below(claim, lower):
        return f"says {_saying(claim)}, but the known lower bound is {decimal_text(lower)}"
    return None


def _doubted(
    claim: _Claim, claims: Sequence[_Claim], lower: Number | None, impossible: bool
) -> str | None:
    """What contradicts a claim without showing it wrong."""
    if impossible and (claim.reached is not None or claim.status == "unbounded"):
        return "has a verified schedule, but the expected answer is unsat"
    if lower is not None and claim.reached is not None and claim.reached < lower:
        value, known = decimal_text(claim.reached), decimal_text(lower)
        return f"has a verified schedule of value {value}, below the known lower bound {known}"
    for other in claims:
        for low, high in ((claim, other), (other, claim)):
            stands = high.bound is not None and not _refuted(high, claims, None, None)
            if stands and high.bound is not None and _goes_below(low, high.bound):
                return (
                    f"disagreement: {low.backend} says {_saying(low)}, "
                    f"but {high.backend} claims the bound {decimal_text(high.bound)}"
                )
    return None


def _goes_below(claim: _Claim, bound: Number) -> bool:
    """Whether it promises values below a bound, without a schedule to show for it."""
    if claim.status == "infimum" and claim.objective is not None and claim.reached is not None:
        return claim.objective < bound <= claim.reached
    return claim.status == "unbounded"


def _saying(claim: _Claim) -> str:
    value = "" if claim.objective is None else f" {decimal_text(claim.objective)}"
    return claim.status + value


def _gap(value: Number, best: Number) -> float:
    if value == best:
        return 0.0
    excess, size = value - best, max(best, -best)
    return float(Fraction(excess, size)) if excess < size * 10**300 else math.inf


def _number(text: object) -> Number | None:
    return _exact(text) if isinstance(text, str) and text != UNSAT else None


def _exact(text: str) -> Number:
    """Through Decimal, because `int` refuses very long text."""
    above, _, below = text.partition("/")
    return divide(int(Decimal(above)), int(Decimal(below or 1)))
