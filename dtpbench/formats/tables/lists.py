"""Reads the cells that list things: the tasks in `after`, and the needs in `resource`."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from itertools import product
from math import prod
from typing import Any

from dtpbench.errors import InputError, excerpt, unknown_choice
from dtpbench.formats.constants import parse_number
from dtpbench.formats.tables.cells import name_of
from dtpbench.model.numbers import Number
from dtpbench.support import limits

_NOTHING = ("-", "\u2013", "\u2014", "none", "n/a")
_AMOUNT = re.compile(r"([0-9]+(?:\.[0-9]+)?)(?: ?[*×] ?| ?x | )(.+)")
_AMOUNT_LAST = re.compile(r"(.+?)( ?[*×] ?| x ?| ?: ?| ?\()([0-9]+(?:\.[0-9]+)?)\)?")
_MOST_COMMAS_IN_A_NAME = 8


class Names:
    """Finds a name in any letter case, unless that leaves doubt."""

    def __init__(self, names: Iterable[str] = ()) -> None:
        self.known: dict[str, None] = {}
        self._folded: dict[str, str | None] = {}
        for name in names:
            self.add(name)

    def add(self, name: str) -> None:
        self.known[name] = None
        self._folded[_folded(name)] = None if _folded(name) in self._folded else name

    def find(self, text: str) -> str | None:
        return text if text in self.known else self._folded.get(_folded(text))


def _folded(name: str) -> str:
    return unicodedata.normalize("NFKC", name).casefold().rstrip(".")


def _items(value: Any, is_name: Callable[[str], object]) -> Iterator[str]:
    """Split at commas, semicolons, line ends and "and", but not inside a name that is known."""
    if isinstance(value, list):
        yield from (name_of(each) for each in value if each is not None)
        return
    if value is None:
        return
    pieces = re.split(r"([,;\n]| [+&] | and )", value if isinstance(value, str) else name_of(value))
    at = 0
    while at < len(pieces):
        ends = range(min(len(pieces), at + 2 * _MOST_COMMAS_IN_A_NAME + 1), at, -2)
        end = next((end for end in ends if is_name(name_of("".join(pieces[at:end])))), at + 1)
        item = name_of("".join(pieces[at:end]))
        if item and (is_name(item) or item.lower() not in _NOTHING):
            yield item
        at = end + 1


def predecessors(value: Any, tasks: Names) -> list[str]:
    found: list[str] = []
    for item in _items(value, tasks.find):
        names = [tasks.find(item)] if tasks.find(item) else list(map(tasks.find, item.split()))
        if None in names:
            raise InputError(unknown_choice("task", item, tasks.known))
        found += filter(None, names)
    return list(dict.fromkeys(found))


def modes(value: Any, resources: Names, declare: Callable[[str], None]) -> list[dict[str, Number]]:
    """Each way to meet `hall | annex, 2 crew`. `declare` is told of a name that is new."""

    def claim(text: str) -> tuple[str, Number]:
        amount: Number = 1
        if not text:
            raise InputError(f"expected a name on each side of '|' in {excerpt(str(value))}")
        if not resources.find(text) and (parts := _AMOUNT.fullmatch(text)):
            amount, text = parse_number(parts[1]), parts[2]
        elif (
            not resources.find(text)
            and (parts := _AMOUNT_LAST.fullmatch(text))
            # `lab (2)` and `lab: 2` may be names.
            and (resources.find(parts[1]) or parts[2].strip() not in ("(", ":"))
        ):
            amount, text = parse_number(parts[3]), parts[1]
        if not resources.find(text):
            declare(text)
        return resources.find(text) or text, amount

    if isinstance(value, str) and re.search(r"(?<!\S)[0-9]+,[0-9]+ ", f" {value}"):
        raise InputError(f"the comma in {excerpt(value)} could be part of an amount; write a point")
    needs = [
        [
            claim(each.strip())
            for each in ([item] if resources.find(item) else re.split(r"\|| or ", item))
        ]
        for item in _items(value, resources.find)
    ]
    if prod(map(len, needs)) > limits.MAX_TABLE_MODES:
        raise InputError(f"its alternatives combine in over {limits.MAX_TABLE_MODES:,} ways")
    ways = {}
    for claims in product(*needs):
        amounts: dict[str, Number] = {}
        for name, amount in claims:
            amounts[name] = amounts.get(name, 0) + amount
        ways[frozenset(amounts.items())] = amounts
    return list(ways.values())
