"""Figure 1, with the backtracking and the semantic branching that it leaves to the text."""

from collections.abc import Iterable
from dataclasses import dataclass

from dtpbench.plugin import Run
from dtpbench_native.meta.distances import Distances
from dtpbench_native.meta.domains import Domains
from dtpbench_native.meta.forward_checking import ForwardChecking
from dtpbench_native.meta.literals import Literal
from dtpbench_native.meta.orderings import SelectVariable
from dtpbench_native.meta.strategy import Strategy


@dataclass
class Search:
    strategy: Strategy
    distances: Distances
    domains: Domains
    filter: ForwardChecking
    select_variable: SelectVariable
    run: Run

    def csp_dtp_solver(self) -> bool:
        """Figure 1, as a loop. On success, `distances` holds a solution."""
        # Where to resume: the marks to undo to, the value being tried, the values after it.
        choices: list[tuple[int, int, int, list[int]]] = []
        self.filter.note(self.distances.diagonal)
        consistent = all(self.domains.initial) and self.filter.filter()
        while consistent or choices:
            self.run.check()
            if consistent:
                if self.domains.all_assigned():
                    return True
                values = self.domains.assign(self.select_variable(self.domains))
                if self.strategy.skip_implied and any(map(self.is_implied, values)):
                    continue
            else:
                edges, removals, failed, values = choices.pop()
                self.distances.undo(edges)
                self.domains.undo(removals)
                if self.strategy.semantic_branching and not self.assume_negation(failed):
                    continue
            value = values.pop(0)
            if values:
                choices.append((self.distances.mark(), self.domains.mark(), value, values))
            self.run.stats["nodes"] += 1
            consistent = self.check_consistency(self.domains.literals[value])
        return False

    def check_consistency(self, literals: Iterable[Literal]) -> bool:
        """CheckConsistency: temporal propagation of the new literals, then the filter."""
        for literal in literals:
            if self.distances.impossible(literal):
                self.filter.forget()
                return False
            if not self.distances.implied(literal):
                for changed in self.distances.add(literal):
                    self.filter.note(changed)
        return self.filter.filter()

    def is_implied(self, value: int) -> bool:
        return all(map(self.distances.implied, self.domains.literals[value]))

    def assume_negation(self, failed: int) -> bool:
        """Semantic branching (section 3.1), where the failed value's negation is one literal."""
        open_literals = [p for p in self.domains.literals[failed] if not self.distances.implied(p)]
        return len(open_literals) != 1 or self.check_consistency([open_literals[0].negated()])
