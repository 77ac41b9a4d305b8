"""The meta-CSP: a variable for each constraint, and in its domain a value for each disjunct.

Values are numbered across all variables. Assigning a variable empties its domain, so a value is
live exactly when forward checking has to look after it.
"""

import numpy as np
from numpy.typing import NDArray

from dtpbench.plugin import NormalForm, Run
from dtpbench_native.meta.literals import Literal, literal_of


class Domains:
    def __init__(self, form: NormalForm, run: Run) -> None:
        self.initial: list[range] = []
        self.literals: list[list[Literal]] = []
        self.variable: list[int] = []
        self._negative: list[bool] = []
        negatives = []
        for variable, constraint in enumerate(form.constraints):
            first = len(self.literals)
            for disjunct in constraint:
                run.check()
                self.literals.append([literal_of(each, form.points) for each in disjunct])
                self.variable.append(variable)
                self._negative.append(any(literal.r < 0 for literal in self.literals[-1]))
            self.initial.append(range(first, len(self.literals)))
            negatives.append(sum(self._negative[first:]))
        self.live = [True] * len(self.literals)
        # For each variable: its live values, and how many of them have a negative coefficient.
        self.sizes = np.array([len(values) for values in self.initial], np.int64)
        self.negatives = np.array(negatives, np.int64)
        self._removed: list[int] = []

    def all_assigned(self) -> bool:
        return len(self._removed) == len(self.live)

    def unassigned(self) -> NDArray[np.intp]:
        return self.sizes.nonzero()[0]

    def values(self, variable: int) -> list[int]:
        return [value for value in self.initial[variable] if self.live[value]]

    def assign(self, variable: int) -> list[int]:
        """Take a variable out of the problem. Returns the values to try for it."""
        values = self.values(variable)
        for value in values:
            self.remove(value)
        return values

    def remove(self, value: int) -> bool:
        """Returns whether the value's variable has another left."""
        variable = self.variable[value]
        self._removed.append(value)
        self.live[value] = False
        self.sizes[variable] -= 1
        self.negatives[variable] -= self._negative[value]
        return bool(self.sizes[variable])

    def mark(self) -> int:
        return len(self._removed)

    def reduced_since(self, mark: int) -> list[int]:
        """The variable of each value removed since the mark."""
        return [self.variable[value] for value in self._removed[mark:]]

    def undo(self, mark: int) -> None:
        while len(self._removed) > mark:
            value = self._removed.pop()
            self.live[value] = True
            self.sizes[self.variable[value]] += 1
            self.negatives[self.variable[value]] += self._negative[value]
