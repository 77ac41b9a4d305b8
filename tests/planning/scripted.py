"""A backend whose engine is right, except at the calls that a test chooses."""

from dtpbench.planning.afresh import Afresh
from dtpbench.solving import registry
from dtpbench.solving.backend import Backend, Engine


class Scripted(Backend, Engine):
    """`solves` and `adds` map a call's number to an exception to raise, or an outcome to give."""

    def __init__(self, solves=(), adds=()):
        self.script = {"solve": dict(solves), "add": dict(adds)}
        self.calls = {"solve": 0, "add": 0}
        self.engines = 0

    def new_engine(self):
        self.engines += 1
        self.inner = Afresh(registry.resolve("cspineg"), "cspineg")
        return self

    def add(self, form):
        self._next("add")
        self.inner.add(form)

    def solve(self, run, assumptions=()):
        return self._next("solve") or self.inner.solve(run, assumptions)

    def _next(self, method):
        self.calls[method] += 1
        step = self.script[method].get(self.calls[method])
        if isinstance(step, type):
            raise step
        return step
