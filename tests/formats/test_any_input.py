"""Any input gives a problem or a ParseError."""

import re

from hypothesis import given, settings
from hypothesis import strategies as st

from formats.format_cases import EXAMPLES
from formats.scheduling.scheduling_cases import SAMPLES
from fuzz_parsers import SCHEDULES, check

SEEDS = [path.read_text() for path in sorted(EXAMPLES.iterdir())] + [s.decode() for s in SCHEDULES]
SEEDS += SAMPLES.values()
TOKENS = [re.findall(r"\s+|[()]|[^\s()]+", seed) for seed in SEEDS]
ODD = [
    "",
    "()",
    '"',
    "|",
    "||",
    "!",
    ":",
    "#",
    ";",
    "²",
    "٣",
    "∞",
    "1e",
    "1/0",
    "define",
    "\\",
    ".",
]
WORDS = st.sampled_from(sorted({token for tokens in TOKENS for token in tokens})) | st.sampled_from(
    ODD
)


@given(st.binary() | st.text().map(str.encode))
def test_noise(data):
    check(data)


@settings(max_examples=300)
@given(st.lists(WORDS, max_size=12).map(" ".join))
def test_word_salad(text):
    check(text.encode())


@settings(max_examples=800)
@given(st.sampled_from(TOKENS), st.lists(st.tuples(st.integers(0, 999), WORDS), max_size=3))
def test_damaged_examples(tokens, changes):
    tokens = tokens.copy()
    for position, word in changes:
        tokens[position % len(tokens)] = word
    check("".join(tokens).encode())
