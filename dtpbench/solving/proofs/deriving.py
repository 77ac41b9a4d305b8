"""Finds the steps by which a nogood follows from a few tools: propagation, and then cases."""

from collections.abc import Callable, Sequence
from functools import partial
from math import inf
from typing import Any, NamedTuple

from dtpbench.solving.proofs.sheet import Bound, Disjuncts, Equation, Sheet, flat, opposite

_RULES_WITH_CASES = ("constraint", "definition", "task")


class Underivable(Exception):
    """A premise of the search does not follow from the problem."""


class Source(NamedTuple):
    """One of the disjuncts holds, by a rule with these arguments; without a rule, by that step."""

    disjuncts: Disjuncts
    rule: str
    arguments: Sequence[Any]


class Path(NamedTuple):
    view: int
    parts: list[int]


class Lemma(NamedTuple):
    """Step 0 is for bounds that contradict each other, or the facts, on their face."""

    step: int
    bounds: Sequence[Bound]

    def as_source(self) -> Source:
        return Source([(opposite(bound),) for bound in self.bounds], "", [self.step])


Tool = Source | Path | Equation


def cite(
    sheet: Sheet,
    source: Source,
    bounds: Sequence[Bound],
    hints: Sequence[Any] = (),
    cases: Sequence[tuple[int, int]] = (),
) -> int:
    """Writes the step by which the bounds, after the hints, leave no disjunct of the source."""
    if not source.rule:
        return sheet.nogood("lemma", bounds, [*hints, *source.arguments])
    last = [flat(cases)] if source.rule in _RULES_WITH_CASES else []
    return sheet.nogood(source.rule, bounds, list(hints), *source.arguments, *last)


def derive(sheet: Sheet, bounds: Sequence[Bound], tools: Sequence[Tool]) -> Lemma:
    """A nogood among these bounds. The first source that is stuck is split into its cases."""
    if known := sheet.proved.get(tuple(bounds)):
        return Lemma(known, bounds)
    attempt = _Attempt(sheet, bounds)
    if sheet.refuted or not all(attempt.tighten(bound) for bound in bounds):
        return Lemma(0, bounds)
    return attempt.refute(tools)


def hints_for(
    sheet: Sheet, given: Sequence[Bound], wanted: Sequence[Bound], tools: Sequence[Tool]
) -> list[int]:
    """Steps by which the wanted bounds follow from the given ones."""
    lemmas = [derive(sheet, [*given, opposite(bound)], tools) for bound in wanted]
    return [lemma.step for lemma in lemmas if lemma.step]


class _Event(NamedTuple):
    written: Sequence[int]
    read: Sequence[int]
    # Called only if the event turns out to matter.
    hint: Callable[[], Any]


class _Attempt(dict[int, Any]):
    """Each view's limit under the assumptions."""

    def __init__(self, sheet: Sheet, assumed: Sequence[Bound]) -> None:
        self._sheet, self._assumed = sheet, assumed
        self._events: list[_Event] = []
        self._clash = 0

    def __missing__(self, view: int) -> Any:
        return self._sheet.facts[view]

    def tighten(self, bound: Bound) -> bool:
        view, limit = bound
        self[view] = min(self[view], limit)
        self._clash = view
        return bool(self[view ^ 1] >= -limit)

    def refute(self, tools: Sequence[Tool]) -> Lemma:
        while True:
            known, stuck = len(self._events), None
            for tool in tools:
                if isinstance(tool, Source):
                    witnesses, open_ones = self._examine(tool)
                    if not open_ones:
                        return self._conclude(tool, witnesses)
                    if len(open_ones) > 1:
                        if not stuck and not any(self._holds(tool.disjuncts[i]) for i in open_ones):
                            stuck = tool, witnesses, open_ones
                        continue
                    fits = self._assert(tool, witnesses, tool.disjuncts[open_ones[0]])
                else:
                    fits = self._add_up(tool) if isinstance(tool, Path) else self._balance(tool)
                if not fits:
                    return self._conclude(None, [(self._clash, 0), (self._clash ^ 1, 0)])
            if len(self._events) == known:
                if not stuck:
                    raise Underivable
                return self._split(*stuck, tools)

    def _holds(self, disjunct: Sequence[Bound]) -> bool:
        return all(self[view] <= limit for view, limit in disjunct)

    def _examine(self, source: Source) -> tuple[list[Bound], list[int]]:
        """What rules out some of its disjuncts, and the positions of the others."""
        witnesses, open_ones = [], []
        for position, disjunct in enumerate(source.disjuncts):
            for view, limit in disjunct:
                if self[view ^ 1] < -limit:
                    witnesses.append((view ^ 1, -limit - 1))
                    break
            else:
                open_ones.append(position)
        return witnesses, open_ones

    def _assert(self, source: Source, witnesses: list[Bound], disjunct: Sequence[Bound]) -> bool:
        def hint(bound: Bound) -> int:
            if not source.rule:
                return int(source.arguments[0])
            return cite(self._sheet, source, [*dict.fromkeys(witnesses), opposite(bound)])

        for bound in disjunct:
            if self[bound[0]] > bound[1]:
                read = [view for view, _ in witnesses]
                self._events.append(_Event([bound[0]], read, partial(hint, bound)))
                if not self.tighten(bound):
                    return False
        return True

    def _add_up(self, path: Path) -> bool:
        limits = [self[part] for part in path.parts]
        if inf in limits or sum(limits) >= self[path.view]:
            return True
        self._events.append(_Event([path.view], path.parts, lambda: [path.view, *path.parts]))
        return self.tighten((path.view, sum(limits)))

    def _balance(self, equation: Equation) -> bool:
        for sign in (1, -1):
            terms = [(abs(f), 2 * q + (f * sign < 0)) for q, f in equation.factors.items() if f]
            slack = sum(factor * self[view] for factor, view in terms)
            bounds = [(view ^ 1, slack // factor - self[view]) for factor, view in terms]
            if tighter := [(view, limit) for view, limit in bounds if limit < self[view]]:
                written, read = [view for view, _ in tighter], [view for _, view in terms]
                self._events.append(_Event(written, read, lambda: equation.step))
                if not all(map(self.tighten, tighter)):
                    return False
        return True

    def _split(
        self, source: Source, witnesses: list[Bound], open_ones: list[int], tools: Sequence[Tool]
    ) -> Lemma:
        last_hints, cases = [], []
        for position in open_ones:
            disjunct = source.disjuncts[position]
            step, bounds = derive(self._sheet, [*self._assumed, *disjunct], tools)
            step = step or self._sheet.nogood("lemma", bounds, [])
            witnesses += [bound for bound in bounds if bound in self._assumed]
            if len(disjunct) == 1:
                last_hints.append(step)
            else:
                cases.append((position, step))
        return self._conclude(source, witnesses, last_hints, cases)

    def _conclude(
        self,
        source: Source | None,
        witnesses: list[Bound],
        last_hints: Sequence[int] = (),
        cases: Sequence[tuple[int, int]] = (),
    ) -> Lemma:
        read, kept = {view for view, _ in witnesses}, []
        for event in reversed(self._events):
            if not read.isdisjoint(event.written):
                kept.append(event)
                read.update(event.read)
        hints = [*(event.hint() for event in reversed(kept)), *last_hints]
        bounds = [bound for bound in dict.fromkeys(self._assumed) if bound[0] in read]
        if source is None:
            return Lemma(self._sheet.nogood("lemma", bounds, hints), bounds)
        return Lemma(cite(self._sheet, source, bounds, hints, cases), bounds)
