"""What a campaign ran, and what it found."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import compress

from dtpbench.difftest.shrinking.findings import Finding, counted
from dtpbench.difftest.trials import EDITS, Trial

_STATUSES = ("sat", "unsat", "unproven")


@dataclass(repr=False)
class Campaign:
    """`mix` counts cases by `(family, status)`; the status is "sat", "unsat" or "unproven".

    `answered`, `unanswered` and `edit_sequences` (those played to their end) count by backend.
    """

    seed: int
    backends: list[str]
    seconds: float = 0.0
    interrupted: bool = False
    mix: Counter[tuple[str, str]] = field(default_factory=Counter)
    answered: Counter[str] = field(default_factory=Counter)
    unanswered: Counter[str] = field(default_factory=Counter)
    edit_sequences: Counter[str] = field(default_factory=Counter)
    findings: list[Finding] = field(default_factory=list)

    @property
    def cases(self) -> int:
        return self.mix.total()

    @property
    def untested(self) -> list[str]:
        """The backends that answered nothing."""
        return [label for label in self.backends if not self.answered[label]]

    @property
    def passed(self) -> bool:
        return not (self.findings or self.untested or self.interrupted)

    def _record(self, trial: Trial) -> None:
        if trial.family == EDITS:
            self.edit_sequences.update(label for label, done in trial.answered.items() if done)
            return
        self.mix[trial.family, trial.status or "unproven"] += 1
        for label, done in trial.answered.items():
            (self.answered if done else self.unanswered)[label] += 1

    def __repr__(self) -> str:
        heading = f"{counted(self.cases, 'case')} from seed {self.seed} in {self.seconds:.1f} s"
        families = sorted({family for family, _ in self.mix})
        mix = [(name, [self.mix[name, status] for status in _STATUSES]) for name in families]
        totals = [sum(self.mix[name, status] for name in families) for status in _STATUSES]
        counters = (self.answered, self.unanswered, self.edit_sequences)
        backends = [(label, [counter[label] for counter in counters]) for label in self.backends]
        parts = [
            heading + ", interrupted" * self.interrupted,
            _table(("family", *_STATUSES), [*mix, ("all", totals)]),
            _table(("backend", "answered", "unanswered", EDITS), backends),
            *map(str, self.findings),
            self._conclusion(),
        ]
        return "\n\n".join(parts)

    def _conclusion(self) -> str:
        if self.findings:
            return f"FAILED: {counted(len(self.findings), 'finding')}"
        if self.untested:
            return f"INCONCLUSIVE: no answer at all from {', '.join(self.untested)}"
        return "INTERRUPTED: nothing found so far" if self.interrupted else "PASSED"


def _table(header: Sequence[str], rows: Sequence[tuple[str, Sequence[int]]]) -> str:
    """Leaves out the columns of zeros."""
    used = [any(column) for column in zip(*(numbers for _, numbers in rows), strict=True)]
    lines = [[header[0], *compress(header[1:], used)]]
    lines += [[name, *(f"{n:,}" for n in compress(numbers, used))] for name, numbers in rows]
    first, *widths = (max(map(len, column)) + 2 for column in zip(*lines, strict=True))
    return "\n".join(
        name.ljust(first) + "".join(map(str.rjust, cells, widths)) for name, *cells in lines
    )
