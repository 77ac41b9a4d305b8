"""Holds the compiled scanners against the plain readers on mutated texts, for some seconds.

    python tests/fuzz_scanners.py SECONDS [FIRST_SEED]

`make sanitize` runs it under AddressSanitizer and UBSan.
"""

import re
import sys
import time
from itertools import count
from random import Random

from dtpbench.formats import scanning
from formats.scanner_cases import assert_read_alike, dtp_text, smtlib_text

PIECES = [*'()|";:#-+.\t\r\n \x0c\x7f\x85é', "(let (", "(! ", "true", " or ", "0", "9" * 13, "||"]


def mutated(text, draw):
    tokens = re.findall(r"\s+|[()]|[^\s()]+", text)
    for _ in range(draw.choice([0, 1, 1, 2, 5])):
        at, other = draw.randrange(len(tokens) + 1), draw.randrange(len(tokens) + 1)
        inserted = [[], [draw.choice(PIECES)], tokens[other : other + draw.choice([1, 1, 9])]]
        tokens[at : at + draw.choice([0, 1, 1, 4])] = draw.choice(inserted)
    text = "".join(tokens)
    return text[: draw.randint(0, len(text))] if draw.random() < 0.1 else text


def main(seconds, first=0):
    assert scanning.compiled("dtp"), "the scanners are not installed"
    deadline, packed = time.monotonic() + seconds, 0
    for seed in count(first):
        draw = Random(seed)
        kind, make = draw.choice([("dtp", dtp_text), ("smtlib", smtlib_text)])
        text = mutated(make(draw, draw.choice([0, 0.01])), draw)
        try:
            packed += assert_read_alike(text.encode(), kind)
        except Exception as error:
            error.add_note(f"seed {seed}: {text!r}")
            raise
        if time.monotonic() > deadline:
            return print(f"{seed - first + 1:,} texts agree; {packed:,} constraints came in arrays")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
