"""Wishes and costs as people read them, in the notation of `.dtp` files."""

from collections.abc import Sequence

from dtpbench.model.notation import name_text
from dtpbench.model.numbers import decimal_text
from dtpbench.model.records import CostRecord, Wish
from dtpbench.model.sums import Sum
from dtpbench.model.timing.clock import Clock, span_text, time_text


def wish_text(wish: Wish, condition: str) -> str:
    # After the word `wish`, a sign or `on` would make that word a point or a task.
    enclosed = condition[0] == "-" or condition.lower().split()[0] == "on"
    weight = "" if wish.weight == 1 else f" weight {decimal_text(wish.weight)}"
    return f"wish {f'({condition})' if enclosed else condition}{weight}{_priority(wish.priority)}"


def cost_text(cost: CostRecord, clock: Clock | None = None) -> str:
    text = sum_text(cost.total, clock)
    enclosed = text.lower().split()[0] == "on"
    return f"cost {f'({text})' if enclosed else text}{_priority(cost.priority)}"


def sum_text(total: Sum, clock: Clock | None = None) -> str:
    terms, offset = total.linear
    parts = [(factor, name_text(point)) for point, factor in terms]
    parts += [(factor, maximum_text(options, clock)) for factor, options in total.peaks]
    factors = sorted(factor for factor, _ in parts) if clock and offset and not total.peaks else []
    if factors in ([1], [-1]) and ":" in (moment := time_text(-factors[0] * offset, clock)):
        parts.insert(factors == [1], (-factors[0], moment))
    elif factors == [-1, 1]:
        parts.append((1 if offset > 0 else -1, span_text(max(offset, -offset), clock)))
    elif offset or not parts:
        leads = offset > 0 and bool(parts) and parts[0][0] < 0
        parts.insert(0 if leads else len(parts), (offset, ""))
    text = ""
    for factor, what in parts:
        size = decimal_text(max(factor, -factor))
        shown = what if size == "1" and what else f"{size} * {what}" if what else size
        text += f" {'-' if factor < 0 else '+'} {shown}" if text else "-" * (factor < 0) + shown
    return text


def maximum_text(options: Sequence[Sum], clock: Clock | None = None) -> str:
    if len(options) == 2 and options[1] == options[0].times(-1):
        return f"abs({sum_text(options[0], clock)})"
    return f"max({', '.join(sum_text(each, clock) for each in options)})"


def _priority(priority: int) -> str:
    return f" priority {decimal_text(priority)}" if priority else ""
