"""`cdcl` for a single call that wants a proof: its searches keep traces."""

from collections.abc import Callable
from typing import Any, ClassVar, cast

from dtpbench import Problem, WrongAnswer
from dtpbench.plugin import Answer, Backend, Engine, LoweredLiteral, NormalForm, Optimizer, Run
from dtpbench_native.cdcl.deciding import decide
from dtpbench_native.cdcl.engine import CdclEngine
from dtpbench_native.cdcl.options import Options
from dtpbench_native.cdcl.pools.search import PooledForm, PooledSearch

# Past this many points, a matrix of distances costs more than it saves.
_MOST_DENSE_POINTS = 1000


class Prover(Backend):
    takes_tasks: ClassVar[bool] = True

    def __init__(self, options: Options, lower: Callable[..., NormalForm]) -> None:
        self._traced: list[tuple[NormalForm, Any]] = []
        self._options, self._lower = options._replace(traced=self._traced), lower

    def solve(self, problem: Problem, run: Run) -> Answer:
        return decide(problem, run, self._options, self._lower)

    def new_engine(self) -> Engine:
        return CdclEngine(self._options)

    def new_optimizer(self) -> Optimizer:
        return PooledSearch(self._options)

    def dictate(
        self,
        problem: Problem,
        run: Run,
        denial: Callable[[NormalForm], LoweredLiteral | None],
        writer_for: Callable[..., object],
    ) -> None:
        """Dictate why the problem has no solution in which the `denial` holds, if there is one."""

        def by_engine(form: NormalForm, engine: CdclEngine) -> bool:
            # It has refuted this already, so it answers at once.
            if engine.solve(run, [*filter(None, [denial(form)])]).status != "unsat":
                raise WrongAnswer("cdcl found a schedule where it had ruled one out")
            return bool(cast(Any, engine.catch_up(run)).dictate(writer_for(form, [], [])))

        def by_optimizer(form: NormalForm, core: Any) -> bool:
            form, pools = (
                (form.original, form.pools) if isinstance(form, PooledForm) else (form, [])
            )
            return bool(core.dictate(writer_for(form, core.places(), pools)))

        engines = [each for each in self._traced if isinstance(each[1], CdclEngine)]
        enough = [each for each in self._traced if _has_refuted(each[1], denial(each[0]))]
        if by_optimizer(*enough[-1]) if enough else engines and by_engine(*engines[-1]):
            return
        # The search leant on the bounds within which `sparse` keeps every point. The others do not.
        form = self._lower(problem, run.check, tasks=False)
        method = type(self._options.method)[
            "dense" if form.points <= _MOST_DENSE_POINTS else "graph"
        ]
        engine = CdclEngine(self._options._replace(method=method))
        engine.add(form)
        by_engine(form, engine)


def _has_refuted(optimizer: Any, denial: LoweredLiteral | None) -> bool:
    if isinstance(optimizer, CdclEngine):
        return False
    if denial is None:
        return optimizer.state().name == "proved" and optimizer.value() is None
    return optimizer.bound() is not None and optimizer.bound() > denial[2]
