"""Constraints as people read them, in the notation of `.dtp` files."""

import json
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence

from dtpbench.model.literals import Bound, Count, Definition, Disjunct, Disjunction, Literal
from dtpbench.model.numbers import decimal_text

KEYWORDS = frozenset({"or", "and", "not", "true", "false", "inf", "infinity", "nan"})
DIRECTIVES = frozenset({"domain", "flag", "point", "define", "expect"})
# Unlike the directives, these need no quotes as the names of points and flags.
TASK_DIRECTIVES = frozenset({"resource", "task", "changeover", "pairs"})
COUNT_WORDS = {"<=": "at most", ">=": "at least", "=": "exactly"}
_NAME_PUNCTUATION = re.compile(r"[.\[\]'₀-₉]")

FlagText = Callable[[str], str]


def is_plain_name(name: str) -> bool:
    """Whether a name may stand without quotes: a word in any script, with `. [ ] ' ₁` inside."""
    if name.count("[") != name.count("]"):
        # Or `t[i-j]` would be read as `t[i` minus `j]`.
        return False
    return name[:1].isidentifier() and _NAME_PUNCTUATION.sub("_", name).isidentifier()


def name_text(name: str) -> str:
    is_word = name.isascii() and name.isidentifier()
    normal = is_word or (unicodedata.is_normalized("NFC", name) and name.isprintable())
    lower = name.lower()
    if (
        normal
        and (is_word or is_plain_name(name))
        and lower not in KEYWORDS
        and lower not in DIRECTIVES
    ):
        return name
    return json.dumps(name, ensure_ascii=not normal)


def placement_text(task: str, resource: str) -> str:
    first = json.dumps(task) if task.lower() in TASK_DIRECTIVES else name_text(task)
    return f"{first} on {name_text(resource)}"


def fresh_prefix(prefix: str, names: Iterable[str]) -> str:
    """Lengthen a prefix until no name starts with it."""
    clashes = [name for name in names if name.startswith(prefix)]
    while any(name.startswith(prefix) for name in clashes):
        prefix += "_"
    return prefix


def disjunction_text(
    disjunction: Disjunction,
    helper_prefix: str,
    definitions: Sequence[Definition] = (),
    flag_text: FlagText = name_text,
) -> str:
    """Given the `definitions`, a count is written out in place of its helper."""
    parts = (_disjunct_text(each, helper_prefix, definitions, flag_text) for each in disjunction)
    return " or ".join(parts) or "false"


def count_text(count: Count, helper_prefix: str, flag_text: FlagText = name_text) -> str:
    items = []
    for literal, weight in zip(count.literals, count.weights, strict=True):
        text = _literal_text(literal, helper_prefix, (), flag_text)
        enclosed = f"({text})" if " " in text else text
        items.append(text if weight == 1 else f"{decimal_text(weight)} * {enclosed}")
    return f"{COUNT_WORDS[count.relation]} {decimal_text(count.limit)} of ({', '.join(items)})"


def bound_text(bound: Bound) -> str:
    if bound.x is None and bound.y is not None:
        return f"{name_text(bound.y)} {'>' if bound.strict else '>='} {decimal_text(-bound.limit)}"
    return f"{_difference_text(bound)} {_relation(bound)} {decimal_text(bound.limit)}"


def _disjunct_text(
    disjunct: Disjunct, helper_prefix: str, definitions: Sequence[Definition], flag_text: FlagText
) -> str:
    match disjunct:
        case (Bound() as low, Bound() as high) if high.x and (low.y, low.x) == (high.x, high.y):
            return _interval_text(low, high)
    parts = [_literal_text(literal, helper_prefix, definitions, flag_text) for literal in disjunct]
    return " and ".join(parts) or "true"


def _interval_text(low: Bound, high: Bound) -> str:
    if -low.limit == high.limit and not (low.strict or high.strict):
        return f"{_difference_text(high)} = {decimal_text(high.limit)}"
    return f"{decimal_text(-low.limit)} {_relation(low)} {bound_text(high)}"


def _literal_text(
    literal: Literal, helper_prefix: str, definitions: Sequence[Definition], flag_text: FlagText
) -> str:
    if isinstance(literal, Bound):
        return bound_text(literal)
    if isinstance(literal.name, str):
        text = flag_text(literal.name)
    elif definitions and isinstance(count := definitions[literal.name], Count):
        text = count_text(count, helper_prefix, flag_text)
    else:
        text = f"{helper_prefix}{literal.name}"
    return text if literal.value else f"not {text}"


def _difference_text(bound: Bound) -> str:
    first = "0" if bound.x is None else name_text(bound.x)
    return first if bound.y is None else f"{first} - {name_text(bound.y)}"


def _relation(bound: Bound) -> str:
    return "<" if bound.strict else "<="
