"""Problems of tasks and counts with a known answer. Each fits one horizon, and none shorter."""

from collections.abc import Callable, Iterator
from fractions import Fraction

from dtpbench.model.expressions import at_least, at_most, exactly
from dtpbench.model.numbers import Number
from dtpbench.model.problem import DOMAINS, Problem
from dtpbench.model.records import MAKESPAN

_HALF = Fraction(1, 2)


def _touching(plan: Problem) -> None:
    machine = plan.resource("m")
    plan.task("a", 2, machine)
    plan.task("b", 3, machine)


def _instant_inside_another(plan: Problem) -> None:
    machine = plan.resource("m", closed=[(4, 9)], changeover=5)
    a, b = plan.task("a", 4, machine), plan.task("b", (0, 3), machine)
    plan.add(b.start == a.start + 2)


def _absent_uses_nothing(plan: Problem) -> None:
    machine = plan.resource("m")
    plan.task("a", 2, machine)
    plan.add(plan.task("b", 9, machine, optional=True).start == 1)


def _demand_above_capacity(plan: Problem) -> None:
    plan.task("a", modes=[(1, {plan.resource("m", 2): 3}), (2, plan.resource("n", 0)), (3, None)])


def _thirds_fill_a_resource(plan: Problem) -> None:
    crew = plan.resource("crew")
    plan.task("a", 2, {crew: Fraction(1, 3)})
    plan.task("b", 2, {crew: Fraction(2, 3)})


def _any_two_of_three(plan: Problem) -> None:
    crew = plan.resource("crew", 2)
    for name in "abc":
        plan.task(name, 1, crew)


def _between_closed_periods(plan: Problem) -> None:
    plan.task("a", 2, plan.resource("m", closed=[(1, 2), (2, 3), (5, 9)]))


def _closed_for_half_a_step(plan: Problem) -> None:
    plan.task("a", 1, plan.resource("m", closed=[(0, _HALF)]))


def _changeover_past_a_neighbour(plan: Problem) -> None:
    machine = plan.resource("m", changeover={("a", "c"): 5})
    a, b, c = (plan.task(name, 1, machine) for name in "abc")
    plan.add((a.end <= b.start) & (b.end <= c.start))


def _unequal_rooms(plan: Problem) -> None:
    rooms = plan.resource("m"), plan.resource("n", closed=[(0, 1)])
    for name in "ab":
        plan.task(name, modes=[(2, room) for room in rooms])


def _negative_weight(plan: Problem) -> None:
    a = plan.task("a", 1)
    plan.add(exactly(-_HALF, [a.start >= 2, a.start >= 4], weights=[_HALF, -1]))


def _negated_count(plan: Problem) -> None:
    a = plan.task("a", 1)
    plan.add(at_least(1, [~at_most(1, [a.start >= 1, a.start >= 2])]))


# The least makespan over the integers, and over the reals.
_MAKESPANS: dict[Callable[[Problem], None], tuple[Number, Number]] = {
    _touching: (5, 5),
    _instant_inside_another: (4, 4),
    _absent_uses_nothing: (2, 2),
    _demand_above_capacity: (3, 3),
    _thirds_fill_a_resource: (2, 2),
    _any_two_of_three: (2, 2),
    _between_closed_periods: (5, 5),
    _closed_for_half_a_step: (2, 3 * _HALF),
    _changeover_past_a_neighbour: (7, 7),
    _unequal_rooms: (3, 3),
    _negative_weight: (5, 5),
    _negated_count: (3, 3),
}


def task_landmarks() -> Iterator[Problem]:
    for build, makespans in _MAKESPANS.items():
        title = build.__name__.strip("_").replace("_", "-")
        for domain in DOMAINS:
            least = makespans[domain == "real"]
            for answer in ("sat", "unsat"):
                build(plan := Problem(domain, name=f"{title}-{answer}-{domain}", expected=answer))
                makespan = plan.point(MAKESPAN)
                plan.add(makespan <= least if answer == "sat" else makespan < least)
                yield plan
