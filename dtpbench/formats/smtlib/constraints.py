"""Turns assertions and objectives into a problem, with one helper for a term that they share."""

from collections.abc import Iterable

from dtpbench.formats.scanning import Scanned
from dtpbench.formats.smtlib.context import Assertion, Context
from dtpbench.formats.smtlib.objectives import Aim, objectives_of
from dtpbench.model.costs.declaring import declare_cost, declare_wish
from dtpbench.model.formula import Flattener, Formula, by_name, conjuncts, gate_of
from dtpbench.model.literals import Constraint
from dtpbench.model.problem import Problem, stated
from dtpbench.model.statement import Statement


def problem_of(
    context: Context, assertions: Iterable[Assertion | Scanned], aims: Iterable[Aim]
) -> Problem:
    problem = Problem(context.domain)
    statement = stated(problem)
    statement.points.update(dict.fromkeys(context.points))
    statement.flags.update(dict.fromkeys(context.flags))
    constraints = Constraints(statement)
    for assertion in assertions:
        constraints.add(assertion)
    objectives = objectives_of(aims)
    for place, objective in enumerate(objectives, 1):
        priority = len(objectives) - place
        for aim in objective:
            for formula, weight, name in aim.wishes:
                flat = [constraints.flatten(formula)]
                declare_wish(statement, flat, name, weight, priority, aim.line)
            for total, name in aim.costs:
                if name is None and aim.sign < 0 and len(aim.costs) == 1:
                    # Wherever its value is shown, the name says why the sign is the other one.
                    name = f"objective {place} (maximize, negated)"
                declare_cost(statement, total, name, priority, aim.line)
    return problem


class Constraints(Flattener):
    def __init__(self, statement: Statement) -> None:
        super().__init__(statement.definitions)
        self._statement = statement
        self._seen: set[Formula] = set()
        self._named: set[Formula] = set()

    def add(self, assertion: Assertion | Scanned) -> None:
        """A named assertion stays one constraint; another is split at its outer `and`s."""
        if isinstance(assertion, Scanned):
            assertion.add_to(self._statement)
            return
        formula, name, line = assertion
        gate = gate_of(formula)
        parts = [formula]
        if gate and not gate.is_small():
            if name is None:
                parts = conjuncts(formula, self._seen)
            elif gate in self._named:
                parts = [by_name(formula)]
            else:
                self._named.add(gate)
        for part in parts:
            self._statement.append(Constraint(self.flatten(part), name, line))

    def forget_withdrawn(self) -> None:
        """Call it when the statement has shrunk."""
        self._seen.clear()
        self._named.clear()
        while self._helpers and next(reversed(self._helpers.values())) >= len(self._definitions):
            self._helpers.popitem()
