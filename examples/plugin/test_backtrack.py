from dtpbench.difftest.conformance import Conformance


class TestBacktrack(Conformance):
    backend = "backtrack"
