"""A Disjunctive Temporal Problem, as its author stated it."""

from collections.abc import Iterable, Sequence

from dtpbench.errors import InputError, unknown_choice
from dtpbench.model.expressions import Condition, Point, formula_of
from dtpbench.model.literals import Constraint, Disjunction, Flag
from dtpbench.model.notation import disjunction_text
from dtpbench.model.statement import Statement
from dtpbench.support.display import html_table

DOMAINS = ("real", "integer")


class Problem:
    """Time points, Boolean flags, and constraints that must all hold.

    `expected` is the known answer, "sat" or "unsat", if there is one. `definitions` gives the
    meaning of the helper flags that stand for nested subformulas; each uses only earlier ones.
    """

    def __init__(
        self, domain: str = "real", *, name: str | None = None, expected: str | None = None
    ) -> None:
        self.domain = domain
        self.name = name
        self.expected = expected
        self._statement = Statement()

    def __setattr__(self, name: str, value: object) -> None:
        if name == "domain" and value not in DOMAINS:
            raise InputError(unknown_choice("domain", str(value), DOMAINS))
        if name == "expected" and value not in (None, "sat", "unsat"):
            raise InputError(unknown_choice("expected answer", str(value), ("sat", "unsat")))
        super().__setattr__(name, value)

    @property
    def point_names(self) -> list[str]:
        return list(self._statement.points)

    @property
    def flag_names(self) -> list[str]:
        return list(self._statement.flags)

    @property
    def constraints(self) -> Sequence[Constraint]:
        return self._statement.constraints

    @property
    def definitions(self) -> Sequence[Disjunction]:
        return self._statement.definitions

    def point(self, name: str) -> Point:
        """The time point of this name, declared if it is new."""
        self._statement.declare_point(name)
        return Point(name)

    def points(self, *names: str) -> tuple[Point, ...]:
        return tuple(map(self.point, names))

    def flag(self, name: str) -> Condition:
        """The Boolean flag of this name, declared if it is new."""
        self._statement.declare_flag(name)
        return Condition(Flag(name))

    def add(self, condition: Condition, name: str | None = None) -> None:
        """Require a condition. A name must be unique among the constraints."""
        self._statement.append(Constraint(self._statement.flatten(formula_of(condition)), name))

    def copy(self) -> "Problem":
        twin = with_constraints(self, self._statement.constraints)
        twin.expected = self.expected
        return twin

    __copy__ = copy

    def __repr__(self) -> str:
        title = f" {self.name!r}" if self.name else ""
        flags = f", {len(self._statement.flags)} flags" if self._statement.flags else ""
        size = f"{len(self._statement.points)} {self.domain} points{flags}"
        return f"<Problem{title}: {size}, {len(self._statement.constraints)} constraints>"

    def _repr_html_(self) -> str:
        prefix = self._statement.helper_prefix()
        rows = (
            (self._statement.label(index), disjunction_text(constraint.disjuncts, prefix))
            for index, constraint in enumerate(self._statement.constraints)
        )
        return html_table(repr(self)[1:-1], ("name", "constraint"), rows)


def require_problem(problem: Problem) -> Problem:
    if not isinstance(problem, Problem):
        raise TypeError(f"expected a Problem, found {problem!r:.80}; dtpbench.read opens a file")
    return problem


def stated(problem: Problem) -> Statement:
    return problem._statement


def with_constraints(problem: Problem, constraints: Iterable[Constraint]) -> Problem:
    """A problem over the same points and flags, with other constraints."""
    other = Problem(problem.domain, name=problem.name)
    other._statement = problem._statement.with_constraints(constraints)
    return other
