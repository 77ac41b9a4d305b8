"""Every built-in backend goes through the suite that a third party's does."""

import pytest

from dtpbench import BackendUnavailable, solve
from dtpbench.difftest import generate_case
from dtpbench.difftest.conformance import Conformance
from dtpbench.solving import registry

META_CSP = ["sk", "csp", "cspi", "cspineg", "cspiac", "cspiiac"]
SPECS = [
    *META_CSP,
    *(f"{name}:engine=python" for name in META_CSP),
    "cdcl",
    *(f"cdcl:propagator={name}" for name in ("dense", "sparse", "graph")),
    "cdcl:threads=2",
    "tsat",
    "tsat-is2",
    "tsat-is3",
    "z3",
    "yices",
    "cvc5",
    "cpsat",
]
PEERS = {"yices", "cvc5", "cpsat"}


class TestBuiltIn(Conformance):
    @pytest.fixture(autouse=True, params=SPECS)
    def _choose(self, request):
        self.backend = request.param
        self.cases = 500 if ":" in self.backend else 2000
        self.exact_below = 2**40 if self.backend == "cpsat" else None
        if self.backend in PEERS:
            try:
                registry.resolve(self.backend).load()
            except BackendUnavailable as error:
                pytest.skip(str(error))

    def test_costs_agree_with_brute_force(self):
        """Z3 can creep towards the least of a sum with wide constants, and so can CP-SAT's first
        worker with narrow ones.
        """
        if self.backend == "z3":
            self.exact_below = 2**40
        self.backend = self.backend.replace("cpsat", "cpsat:threads=8")
        super().test_costs_agree_with_brute_force()


@pytest.mark.parametrize("index", [301, 321, 1375])
def test_cpsat_does_not_stall_on_these_wide_constants(index):
    pytest.importorskip("ortools")
    assert solve(generate_case(1, index), "cpsat", timeout=30).status != "unknown"
