"""The proof's Booleans: the problem's flags and helpers, and those that it defines itself."""

from collections.abc import Iterable, Sequence

from dtpbench.solving.proofs.deriving import Source
from dtpbench.solving.proofs.sheet import Bound, Disjuncts, Sheet, flat, is_true, opposite


def meaning(boolean: int, body: Disjuncts, denials: Disjuncts | None = None) -> list[Source]:
    """Both directions of a definition. `denials` has each literal's negation, if that is weaker."""
    denials = denials or [[opposite(bound) for bound in disjunct] for disjunct in body]
    sources = [Source([*body, (is_true(boolean, False),)], "definition", [boolean])]
    for position, denied in enumerate(denials):
        disjuncts = [(bound,) for bound in (is_true(boolean), *denied)]
        sources.append(Source(disjuncts, "converse", [boolean, position]))
    return sources


class Booleans:
    """`bodies` has the definitions that a derivation may open unasked, as they nest little."""

    def __init__(self, sheet: Sheet) -> None:
        self._sheet = sheet
        self._declared: dict[object, int] = {}
        self.bodies: dict[int, Disjuncts] = {}

    def flag(self, name: str) -> int:
        return self._declare(name, "flag", [self._sheet.name(name)])

    def helper(self, number: int) -> int:
        return self._declare(number, "helper", [number])

    def define(self, body: Disjuncts, opens: bool = True) -> int:
        boolean = self._declare(tuple(map(tuple, body)), "define", [flat(each) for each in body])
        if opens:
            self.bodies[boolean] = body
        return boolean

    def _declare(self, key: object, rule: str, arguments: list[int] | list[list[int]]) -> int:
        if key not in self._declared:
            self._sheet.step(rule, arguments)
            self._declared[key] = self._sheet.quantity(0, 1)
        return self._declared[key]

    def unfold(self, first: Bound, second: Bound) -> int | None:
        """The step against these two, if one is a conjunction and the other denies a part of it."""
        for whole, denial in (first, second), (second, first):
            boolean = whole[0] & ~1
            body = self.bodies.get(boolean, ())
            if whole == is_true(boolean) and len(body) == 1 and opposite(denial) in body[0]:
                return self._sheet.nogood("definition", [first, second], [], boolean, [])
        return None

    def opened(self, bounds: Iterable[Bound]) -> Sequence[Source]:
        """The definitions of the Booleans among these bounds, and of those that they mention."""
        sources, seen, pending = [], set(), list(bounds)
        while pending:
            boolean = pending.pop()[0] & ~1
            if boolean in self.bodies and boolean not in seen:
                seen.add(boolean)
                sources += meaning(boolean, self.bodies[boolean])
                pending += [bound for disjunct in self.bodies[boolean] for bound in disjunct]
        return sources
