"""Finds a few of a list's items that still do what all of them did."""

from collections.abc import Callable
from typing import TypeVar

T = TypeVar("T")


def thinned(items: list[T], suffice: Callable[[list[T]], bool]) -> list[T]:
    """Leave out ever shorter runs of items, down to single ones, where the rest `suffice`."""
    length = len(items)
    while length:
        at = 0
        while at < len(items):
            if suffice(rest := items[:at] + items[at + length :]):
                items = rest
            else:
                at += length
        length //= 2
    return items
