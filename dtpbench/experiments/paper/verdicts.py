"""The paper's claims, each with the test that decides it from the data."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial

import pandas as pd

from dtpbench.experiments.analysis.table import Table
from dtpbench.experiments.paper.intervals import Interval, every, largest, smallest
from dtpbench.experiments.paper.measurements import Figures, Measurements, NotMeasured

Finding = tuple[str, bool | None]
_VERDICTS = {True: "holds", False: "does not hold", None: "undecided"}
_HARD = (6, 7)
_RIVALS = ("sk", "tsat-is2", "tsat-is3")
# The factors that are nearer to ten than to one or a hundred, on a logarithmic scale.
_ABOUT_TEN = (10**0.5, 10**1.5)


def claims(study: pd.DataFrame) -> Table:
    """Each claim of the paper beside what the study measured, and a verdict.

    A figure that timeouts leave open is shown as a bound, and may leave the verdict undecided.
    """
    rows, data = [], Measurements(study)
    for section, claim, test in _CLAIMS:
        try:
            measured, holds = test(data)
        except NotMeasured:
            measured, holds = "not measured", None
        rows.append((section, claim, measured, _VERDICTS[holds]))
    return Table(rows, columns=["section", "claim", "measured", "verdict"])


def _rise_and_fall(data: Measurements) -> Finding:
    facts: dict[str, list[bool | None]] = {}
    for solver in (*_RIVALS, "cspi", "cspineg"):
        for first, *inner, last in (c.values() for c in data.curves(solver).values() if len(c) > 2):
            facts.setdefault(solver, []).append((largest(inner) / largest([first, last])).above(1))
    return _tally(facts, "curves")


def _hardest_ratios(data: Measurements) -> Finding:
    peaks, facts = [], []
    for n, curve in data.curves("cspineg").items():
        hard = [checks for ratio, checks in curve.items() if ratio in _HARD]
        others = [checks for ratio, checks in curve.items() if ratio not in _HARD]
        if not hard or not others:
            raise NotMeasured
        floor = largest(curve.values()).low
        candidates = " or ".join(str(r) for r, checks in curve.items() if checks.high >= floor)
        peaks.append(f"{candidates} (n = {n})")
        facts.append((largest(hard) / largest(others)).above(1))
    return f"peak at {', '.join(peaks)}", every(facts)


def _few_solvable(data: Measurements) -> Finding:
    shares = {ratio: data.only(ratios=[ratio]).percent_solvable().values() for ratio in _HARD}
    text = ", ".join(f"{_spread(each)}% at ratio {ratio}" for ratio, each in shares.items())
    return text, every(share.below(10) for each in shares.values() for share in each)


def _peak_narrows(data: Measurements) -> Finding:
    widths = {}
    for n, curve in data.curves("cspineg").items():
        tall = [(checks / largest(curve.values())).above(0.5) for checks in curve.values()]
        widths[n] = Interval(max(1, tall.count(True)), len(tall) - tall.count(False))
    if len(widths) < 2:
        raise NotMeasured
    text = ", ".join(f"{width} (n = {n})" for n, width in widths.items())
    narrower = (widths[max(widths)] / widths[min(widths)]).below(1)
    return f"ratios above half the peak: {text}", narrower


def _fewer_checks_when_hard(better: str, worse: str, data: Measurements) -> Finding:
    factors = data.only(ratios=_HARD).factors(worse, better).values()
    text = f"{_spread(factors)} times fewer, over all n"
    return text, every(factor.above(1) for factor in factors)


def _best_gain(data: Measurements) -> Finding:
    best = largest(data.factors("cspi", "cspineg").values())
    return f"{best} times fewer at best", best.between(*_ABOUT_TEN)


def _beats(rivals: Iterable[str], data: Measurements) -> Finding:
    facts = {
        rival: [factor.above(1) for factor in data.factors(rival, "cspineg").values()]
        for rival in rivals
    }
    text, holds = _tally(facts, "medians")
    return f"fewer than {text}", holds


def _beats_when_small(data: Measurements) -> Finding:
    return _beats(_RIVALS, data.only(sizes=range(21)))


def _beats_when_loose(data: Measurements) -> Finding:
    return _beats([*_RIVALS, "cspi"], data.only(ratios=range(6)))


def _competitive_when_large(data: Measurements) -> Finding:
    worst = largest(data.only(sizes=(25, 30)).factors("cspineg", "tsat-is3").values())
    return f"{worst} times TSAT IS(3)'s checks at worst", worst.below(_ABOUT_TEN[0])


def _in_transition(
    solver: str, column: str, test: Callable[[Interval], bool | None], data: Measurements
) -> Finding:
    """A solver against CSPineg where the paper's Figure 4 compares them."""
    factors = _transition(data).factors(solver, "cspineg", column)
    return f"{_by_ratio(factors)} times CSPineg's", every(map(test, factors.values()))


def _checks_are_cheap(data: Measurements) -> Finding:
    checks = _transition(data).factors("cspiac", "cspineg")
    time = _transition(data).factors("cspiac", "cspineg", "cpu_seconds")
    gaps = {cell: checks[cell] / time[cell] for cell in checks}
    return f"{_by_ratio(gaps)} times smaller", every(gap.above(1) for gap in gaps.values())


def _checks_are_wasted(data: Measurements) -> Finding:
    checks = _transition(data).factors("cspiac", "cspiiac")
    tests = _transition(data).with_screens_as_checks().factors("cspiac", "cspiiac")
    text = f"CSPiiac makes {_by_ratio(checks)} times fewer; {_by_ratio(tests)} with its screens"
    return text, every(factor.above(2) for factor in tests.values())


def _transition(data: Measurements) -> Measurements:
    return data.only(sizes=[25], ratios=_HARD)


def _by_ratio(figures: Figures) -> str:
    return " and ".join(map(str, figures.values()))


def _spread(figures: Iterable[Interval]) -> str:
    figures = list(figures)
    return " to ".join(dict.fromkeys([str(smallest(figures)), str(largest(figures))]))


def _tally(facts: Mapping[str, list[bool | None]], noun: str) -> Finding:
    if not facts:
        raise NotMeasured
    parts = []
    for solver, own in facts.items():
        undecided = f" ({own.count(None)} undecided)" if None in own else ""
        parts.append(f"{solver} in {own.count(True)} of {len(own)}{undecided}")
    return f"{', '.join(parts)} {noun}", every(map(every, facts.values()))


_CLAIMS: list[tuple[str, str, Callable[[Measurements], Finding]]] = [
    (
        "3.2",
        "CSPi makes fewer checks than CSP at ratios 6 and 7",
        partial(_fewer_checks_when_hard, "cspi", "csp"),
    ),
    ("5", "Each solver's checks rise and then fall as the ratio grows", _rise_and_fall),
    ("5", "CSPineg's checks peak at ratio 6 or 7", _hardest_ratios),
    ("5", "Under 10% of instances are solvable at ratios 6 and 7", _few_solvable),
    ("5", "The peak gets narrower as n grows", _peak_narrows),
    (
        "5",
        "CSPineg makes fewer checks than CSPi at ratios 6 and 7",
        partial(_fewer_checks_when_hard, "cspineg", "cspi"),
    ),
    ("6", "That gain reaches about ten times (3.2 to 32)", _best_gain),
    ("5", "CSPineg makes fewer checks than SK and TSAT up to n = 20", _beats_when_small),
    (
        "5",
        "CSPineg keeps up with TSAT IS(3) at n = 25 and 30 (under 3.2 times its checks)",
        _competitive_when_large,
    ),
    ("5, 6", "CSPineg makes the fewest checks at every ratio up to 5", _beats_when_loose),
    (
        "5",
        "CSPiac makes about ten times CSPineg's checks (3.2 to 32)",
        partial(_in_transition, "cspiac", "checks", lambda factor: factor.between(*_ABOUT_TEN)),
    ),
    (
        "5",
        "CSPiac takes under 3 times CSPineg's CPU time",
        partial(_in_transition, "cspiac", "cpu_seconds", lambda factor: factor.below(3)),
    ),
    (
        "5",
        "CSPiac visits about 25% fewer nodes than CSPineg (15% to 35%)",
        partial(_in_transition, "cspiac", "nodes", lambda factor: factor.between(0.65, 0.85)),
    ),
    (
        "5",
        "Checks are cheap: that gap in time is smaller than the gap in checks",
        _checks_are_cheap,
    ),
    ("5", "Many of CSPiac's checks are unnecessary (over half)", _checks_are_wasted),
    (
        "6, open",
        "Incremental arc consistency (CSPiiac) takes less CPU time than CSPineg",
        partial(_in_transition, "cspiiac", "cpu_seconds", lambda factor: factor.below(1)),
    ),
]
