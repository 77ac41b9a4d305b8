"""Which families of the corpus each backend finishes: the table of docs/backends.md.

A family's sample is evenly spaced through its files, in the order of expected.tsv.
"""

from collections.abc import Iterator

import dtpbench
from benchmarks.harness import Bench, suite, table

BACKENDS = "sk,csp,cspi,cspineg,cspiac,cspiiac,tsat,tsat-is2,tsat-is3,z3,yices,cvc5,cpsat,cdcl"
# The first of these that a file's path holds names its family.
FAMILIES = {
    "industrial": "industrial",
    "orrz": "orrz",
    "scheduling": "job shops",
    "Planning": "planning",
    "Averest": "Averest",
    "/sal/": "sal",
    "": "others",
}


def sample(bench: Bench, size: int) -> dict[str, tuple[str, str]]:
    """The chosen files, each with its family and its expected answer."""
    members: dict[str, list[dict[str, str]]] = {name: [] for name in FAMILIES.values()}
    for row in bench.rows("expected.tsv"):
        members[next(FAMILIES[key] for key in FAMILIES if key in row["file"])].append(row)
    return {
        row["file"]: (family, row["expected"])
        for family, rows in members.items()
        for row in (rows[index * len(rows) // size] for index in range(size))
    }


@suite(needs_corpus=True, by_default=False)
def families(bench: Bench) -> Iterator[str]:
    instances = [
        dtpbench.Instance(bench.corpus / file, family=family, answer=expected)
        for file, (family, expected) in sample(bench, min(6, bench.most)).items()
    ]
    study = bench.study(instances, BACKENDS.split(","), bench.limit(2))
    solved = study.pivot_table("solved", "backend", "family", aggfunc="sum", sort=False)
    tried = study.groupby("family")["instance"].nunique()[solved.columns]
    rows = ([f"`{backend}`", *counts] for backend, *counts in solved.astype(int).itertuples())
    yield f"### Files answered within {bench.limit(2):g} s each"
    yield table(["Backend", *solved.columns], [["Files tried", *tried], *rows])
