"""A whole statement, expanded."""

from collections.abc import Callable
from itertools import combinations

from dtpbench.model.expansion.counts import circuit
from dtpbench.model.expansion.resources import task_constraints
from dtpbench.model.literals import Constraint, Count, Definition, Disjunction, Flag, Literal
from dtpbench.model.statement import Statement
from dtpbench.support.collector import collector_paused


def expansion_of(statement: Statement, check: Callable[[], None]) -> Statement:
    """A statement without tasks, resources or counts: this one, if it has none.

    It is kept until the statement changes. Raises `TooLarge`.
    """
    sizes = statement.sizes()
    if statement.expansion is None or statement.expansion[0] != sizes:
        has_counts = any(isinstance(each, Count) for each in statement.definitions)
        with collector_paused():
            plain = _expand(statement, check) if has_counts or statement.tasks else None
        statement.expansion = sizes, plain
    return statement.expansion[1] or statement


def _expand(statement: Statement, check: Callable[[], None]) -> Statement:
    plain = Statement()
    plain.clock = statement.clock
    plain.points, plain.flags = statement.points.copy(), statement.flags.copy()
    # A count's own helpers come before it, so the later ones move.
    moved: dict[object, int] = {}

    def define(body: Definition) -> Flag:
        check()
        body = circuit(body, define) if isinstance(body, Count) else body
        plain.definitions.append(body)
        return Flag(len(plain.definitions) - 1)

    def literal(each: Literal) -> Literal:
        is_moved = isinstance(each, Flag) and each.name in moved
        return Flag(moved[each[0]], bool(each[1])) if is_moved else each

    def renumbered(disjunction: Disjunction) -> Disjunction:
        return tuple([tuple(map(literal, each)) for each in disjunction]) if moved else disjunction

    for helper, each in enumerate(statement.definitions):
        if isinstance(each, Count):
            count = Count(
                tuple(map(literal, each.literals)), each.weights, each.relation, each.limit
            )
            define(count)
        else:
            define(renumbered(each))
        if helper != len(plain.definitions) - 1:
            moved[helper] = len(plain.definitions) - 1

    added = []
    names = plain.constraint_names = statement.constraint_names.copy()
    for (disjuncts, name, line), _ in task_constraints(statement, define):
        check()
        while name in names:
            name = f"{name}_"
        names.add(str(name))
        added.append(Constraint(disjuncts, name, line))
    given = statement.constraints
    if moved:
        given = [Constraint(renumbered(disjuncts), name, line) for disjuncts, name, line in given]
    at = len(given) if statement.pairs_at is None else statement.pairs_at
    pairs, rest = _merged_pairs(statement, added, given[at:])
    plain.constraints[:] = given[:at] + pairs + rest
    wishes = (each._replace(disjuncts=renumbered(each.disjuncts)) for each in statement.wishes)
    plain.set_wishes_and_costs(wishes, statement.costs)
    return plain


def _merged_pairs(
    statement: Statement, added: list[Constraint], following: list[Constraint]
) -> tuple[list[Constraint], list[Constraint]]:
    """A job shop states the pairs of an operation of no length itself. They go among the others."""
    if not following or all(task.modes[0].least for task in statement.tasks.values()):
        return added, following
    names = [
        f"{machine}_{a.name}_{b.name}"
        for machine in statement.resources
        for a, b in combinations(
            [t for t in statement.tasks.values() if machine in dict(t.modes[0].uses)], 2
        )
    ]
    rank: dict[str | None, int] = {name: place for place, name in enumerate(names)}
    pairs = added + [each for each in following if each.name in rank]
    pairs.sort(key=lambda each: rank.get(each.name, len(rank)))
    return pairs, [each for each in following if each.name not in rank]
