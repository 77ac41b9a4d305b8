"""Holds each answer against its model, the other backends and the instance's stated answer."""

import pandas as pd

from dtpbench.experiments.storing.records import CHECKED


def cross_check(runs: pd.DataFrame) -> None:
    """Add the columns `verified`, `fault` and `solved`. An answer shown wrong is not solved.

    A verified model and a checked proof outrank both a stated answer and any other claim.
    """
    status, expected = runs["status"], runs["expected"]
    sat, unsat = status == "sat", status == "unsat"
    verified = sat & (runs["outcome"] == "solved")
    certified = unsat & (runs["proof"] == CHECKED if "proof" in runs else False)

    def witness(chosen: "pd.Series[bool]") -> "pd.Series[str]":
        """For each run, a backend that made one of the chosen runs on the same instance."""
        first = runs.loc[chosen, ["instance", "backend"]].drop_duplicates("instance")
        return runs["instance"].map(first.set_index("instance")["backend"]).astype(object)

    prover, believer, denier = witness(verified), witness(sat), witness(unsat)
    refuter = witness(certified)
    invalid = runs["outcome"] == "invalid"
    refuted = unsat & prover.notna()
    disproved = sat & ~verified & refuter.notna()
    contrary = (sat | unsat) & expected.notna() & (status != expected)
    undecided = expected.isna() & prover.isna() & refuter.isna() & believer.notna() & denier.notna()

    fault = pd.Series(None, runs.index, dtype=object)
    for chosen, template, detail in [
        (undecided & sat, "disagreement: says sat without a model, but {} says unsat", denier),
        (undecided & unsat, "disagreement: says unsat, but {} says sat without a model", believer),
        (contrary & unsat, "says unsat, but the expected answer is {}", expected),
        (contrary & sat, "says sat, but the expected answer is {}", expected),
        (contrary & verified, "has a verified model, but the expected answer is {}", expected),
        (contrary & certified, "has a checked proof, but the expected answer is {}", expected),
        (disproved, "disagreement: says sat, but {} has a checked proof", refuter),
        (refuted, "disagreement: says unsat, but {} has a verified model", prover),
        (invalid, "{}", runs["cause"]),
    ]:
        fault[chosen] = [template.format(each) for each in detail[chosen]]
    runs["verified"] = verified
    runs["fault"] = fault
    shown = (sat & prover.notna()) | (unsat & refuter.notna())
    runs["solved"] = ~refuted & ~disproved & (shown | ((sat | unsat) & ~contrary))
