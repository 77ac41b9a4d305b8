"""Which families of the corpus each backend finishes: the table of docs/backends.md.

A family's sample is evenly spaced through its files, in the order of expected.tsv.
"""

import argparse
import csv
from pathlib import Path

import dtpbench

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


def sample(corpus: Path, size: int) -> dict[str, tuple[str, str]]:
    """The chosen files, each with its family and its expected answer."""
    families: dict[str, list[dict[str, str]]] = {name: [] for name in FAMILIES.values()}
    with (corpus / "expected.tsv").open() as table:
        for row in csv.DictReader(table, delimiter="\t"):
            families[next(FAMILIES[key] for key in FAMILIES if key in row["file"])].append(row)
    return {
        row["file"]: (family, row["expected"])
        for family, rows in families.items()
        for row in (rows[index * len(rows) // size] for index in range(size))
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--backends", default=BACKENDS)
    parser.add_argument("--sample", type=int, default=6, help="files from each family, at most")
    parser.add_argument("--timeout", type=float, default=2)
    args = parser.parse_args()
    instances = [
        dtpbench.Instance(args.corpus / file, family=family, published=expected)
        for file, (family, expected) in sample(args.corpus, args.sample).items()
    ]
    study = dtpbench.compare(instances, args.backends, timeout=args.timeout)
    wrong = study["fault"].notna() | (study["solved"] & (study["status"] != study["published"]))
    if wrong.any():
        raise SystemExit(study.loc[wrong, ["instance", "backend", "status"]].to_string())
    solved = study.pivot_table("solved", "backend", "family", aggfunc="sum", sort=False)
    solved.loc["files"] = study.groupby("family")["instance"].nunique()
    print(solved.astype(int).to_string())
    print(study["outcome"].value_counts().to_string())


if __name__ == "__main__":
    main()
