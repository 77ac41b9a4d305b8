"""The arc-consistency filter of section 4."""

from collections import OrderedDict

from dtpbench_native.meta.forward_checking import IncrementalForwardChecking


class ArcConsistency(IncrementalForwardChecking):
    def filter(self) -> bool:
        """Incremental forward checking; then Figure 2, on the variables that it reduced."""
        mark = self.domains.mark()
        if not super().filter():
            return False
        queue = OrderedDict.fromkeys(self.domains.reduced_since(mark))
        while queue:
            variable, _ = queue.popitem(last=False)
            mark = self.domains.mark()
            if not self.revise_arcs_of(variable):
                return False
            queue.update(dict.fromkeys(self.domains.reduced_since(mark)))
        return True

    def revise_arcs_of(self, variable: int) -> bool:
        """Steps 4 and 5 of Figure 2. Like `revise`, returns False if a domain is empty."""
        others = self.domains.unassigned().tolist()
        return all(self.revise(variable, other) for other in others if other != variable)

    def revise(self, first: int, second: int) -> bool:
        """Revise: remove from each domain the values that have no support in the other."""
        for variable, other in ((first, second), (second, first)):
            candidates = self.domains.values(other)
            for value in self.domains.values(variable):
                supported = any(self._compatible(value, each) for each in candidates)
                if not supported and not self.domains.remove(value):
                    return False
        return True

    def _compatible(self, value: int, other: int) -> bool:
        for p in self.domains.literals[value]:
            self.run.check()
            for q in self.domains.literals[other]:
                self.run.stats["checks"] += 1
                if self.distances.clash(p, q):
                    return False
        return True
