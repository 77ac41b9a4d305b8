"""A Disjunctive Temporal Problem, as its author stated it."""

from collections.abc import Iterable, Sequence

from dtpbench.errors import InputError, excerpt, unknown_choice
from dtpbench.model.expressions import Condition, Point, formula_of
from dtpbench.model.formula import Flattener
from dtpbench.model.literals import Bound, Constraint, Disjunction, Flag, literals_of
from dtpbench.model.notation import disjunction_text, fresh_prefix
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
        self._points: dict[str, None] = {}
        self._flags: dict[str, None] = {}
        self._constraints: list[Constraint] = []
        self._constraint_names: set[str] = set()
        self._definitions: list[Disjunction] = []

    def __setattr__(self, name: str, value: object) -> None:
        if name == "domain" and value not in DOMAINS:
            raise InputError(unknown_choice("domain", str(value), DOMAINS))
        if name == "expected" and value not in (None, "sat", "unsat"):
            raise InputError(unknown_choice("expected answer", str(value), ("sat", "unsat")))
        super().__setattr__(name, value)

    @property
    def point_names(self) -> list[str]:
        return list(self._points)

    @property
    def flag_names(self) -> list[str]:
        return list(self._flags)

    @property
    def constraints(self) -> Sequence[Constraint]:
        return self._constraints

    @property
    def definitions(self) -> Sequence[Disjunction]:
        return self._definitions

    def point(self, name: str) -> Point:
        """The time point of this name, declared if it is new."""
        self._declare_point(name)
        return Point(name)

    def points(self, *names: str) -> tuple[Point, ...]:
        return tuple(map(self.point, names))

    def flag(self, name: str) -> Condition:
        """The Boolean flag of this name, declared if it is new."""
        _check_name(name)
        if name in self._points:
            raise InputError(f"{excerpt(name)} is a time point and cannot also be a flag")
        self._flags[name] = None
        return Condition(Flag(name))

    def add(self, condition: Condition, name: str | None = None) -> None:
        """Require a condition. A name must be unique among the constraints."""
        self._append(Constraint(self._flatten(condition), name))

    def copy(self) -> "Problem":
        twin = self._with(self._constraints)
        twin.expected = self.expected
        return twin

    __copy__ = copy

    def _with(self, constraints: Iterable[Constraint]) -> "Problem":
        """A problem over the same points and flags, with other constraints."""
        other = Problem(self.domain, name=self.name)
        other._points = self._points.copy()
        other._flags = self._flags.copy()
        other._definitions = self._definitions.copy()
        for constraint in constraints:
            other._append(constraint)
        return other

    def _declare_point(self, name: str) -> None:
        _check_name(name)
        if name in self._flags:
            raise InputError(f"{excerpt(name)} is a flag and cannot also be a time point")
        self._points[name] = None

    def _flatten(self, condition: Condition) -> Disjunction:
        known = len(self._definitions)
        disjunction = Flattener(self._definitions).flatten(formula_of(condition))
        for literal in literals_of([disjunction, *self._definitions[known:]]):
            if isinstance(literal, Bound):
                strangers = [p for p in (literal.x, literal.y) if p and p not in self._points]
            elif isinstance(literal.name, str) and literal.name not in self._flags:
                strangers = [literal.name]
            else:
                continue
            if strangers:
                del self._definitions[known:]
                raise InputError(f"{excerpt(strangers[0])} belongs to another problem")
        return disjunction

    def _append(self, constraint: Constraint) -> None:
        """Add a constraint whose points and flags the caller has declared."""
        if (name := constraint.name) is not None:
            _check_name(name)
            if name in self._constraint_names:
                raise InputError(f"two constraints are named {excerpt(name)}")
            self._constraint_names.add(name)
        self._constraints.append(constraint)

    def _truncate(self, count: int) -> None:
        self._constraint_names -= {each.name for each in self._constraints[count:]}
        del self._constraints[count:]

    def _label(self, index: int) -> str:
        """A constraint's name or, without one, its position: `#1` is the first."""
        position = f"#{index + 1}"
        while position in self._constraint_names:
            position = f"#{position}"
        return self._constraints[index].name or position

    def _helper_prefix(self) -> str:
        names = [*self._points, *self._flags, *self._constraint_names]
        return fresh_prefix("_h", names) if self._definitions else "_h"

    def __repr__(self) -> str:
        title = f" {self.name!r}" if self.name else ""
        flags = f", {len(self._flags)} flags" if self._flags else ""
        size = f"{len(self._points)} {self.domain} points{flags}"
        return f"<Problem{title}: {size}, {len(self._constraints)} constraints>"

    def _repr_html_(self) -> str:
        prefix = self._helper_prefix()
        rows = (
            (self._label(index), disjunction_text(constraint.disjuncts, prefix))
            for index, constraint in enumerate(self._constraints)
        )
        return html_table(repr(self)[1:-1], ("name", "constraint"), rows)


def require_problem(problem: Problem) -> Problem:
    if not isinstance(problem, Problem):
        raise TypeError(f"expected a Problem, found {problem!r:.80}; dtpbench.read opens a file")
    return problem


def _check_name(name: str) -> None:
    if not isinstance(name, str) or not name:
        raise InputError(f"a name must be a non-empty string, found {name!r}")
