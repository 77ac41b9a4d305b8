"""The paper's solvers as backends, and the choice of the engine that runs them."""

from dataclasses import dataclass, replace
from functools import cache
from importlib import import_module
from typing import ClassVar

from dtpbench import BackendUnavailable, InputError, Problem
from dtpbench.plugin import (
    MAX_MATRIX_POINTS,
    Answer,
    Backend,
    NormalForm,
    Outcome,
    Run,
    lower,
    unknown_choice,
)
from dtpbench_native.meta.strategy import Strategy
from dtpbench_native.meta.view import Ordering

_ENGINES = ("auto", "compiled", "python")
_ORDERINGS = ("mrv", "negative")


@dataclass(frozen=True, kw_only=True)
class MetaCsp(Backend):
    """`engine` is auto, compiled or python. `ordering` is mrv, negative or a function."""

    engine: str = "auto"
    ordering: str | Ordering | None = None
    _strategy: ClassVar[Strategy]

    def __post_init__(self) -> None:
        if self.engine not in _ENGINES:
            raise InputError(unknown_choice("engine", str(self.engine), _ENGINES))
        if callable(self.ordering):
            if self.engine == "compiled":
                raise InputError("an ordering function runs in the Python engine only")
            return
        if self.ordering is not None and self.ordering not in _ORDERINGS:
            raise InputError(unknown_choice("ordering", str(self.ordering), _ORDERINGS))
        # Here, since a backend is built in the user's process but may be loaded in workers only.
        if self.engine == "auto" and _core_fault():
            _announce_fallback()

    def load(self) -> str:
        if self._uses_core():
            return "compiled engine"
        import_module("dtpbench_native.meta.python_engine")
        return f"Python engine, NumPy {import_module('numpy').__version__}"

    def solve(self, problem: Problem, run: Run) -> Answer:
        run.stats.update(checks=0, nodes=0)
        if self._strategy.filter == "incremental_arc":
            run.stats["screens"] = 0
        if (points := len(problem.point_names)) > MAX_MATRIX_POINTS:
            limit = f"the distance matrix's limit of {MAX_MATRIX_POINTS:,}"
            return Answer("unknown", reason=f"{points:,} points are over {limit}; try cdcl or z3")
        form = lower(problem, run.check)
        run.translated()
        outcome = self._search(form, run)
        model = form.model(outcome.times, outcome.flags) if outcome.status == "sat" else None
        return Answer(outcome.status, model)

    def _search(self, form: NormalForm, run: Run) -> Outcome:
        strategy = self._strategy
        if self.ordering is not None:
            strategy = replace(strategy, ordering=self.ordering)
        if self._uses_core():
            from dtpbench_native.meta import compiled_engine

            if compiled_engine.fits(form):
                return compiled_engine.solve(form, strategy, run)
        from dtpbench_native.meta import python_engine

        return python_engine.solve(form, strategy, run)

    def _uses_core(self) -> bool:
        if self.engine == "python" or callable(self.ordering):
            return False
        if (fault := _core_fault()) is None:
            return True
        if self.engine == "compiled":
            raise BackendUnavailable(f"{fault}; reinstall dtpbench with a C++20 compiler")
        return False


@cache
def _core_fault() -> str | None:
    try:
        import_module("dtpbench_native.meta.compiled_engine")
    except ImportError as error:
        return f"the compiled core is missing ({error})"
    return None


@cache
def _announce_fallback() -> None:
    import logging

    logging.getLogger("dtpbench").warning(
        "dtpbench: the compiled core is missing, so the slower Python engine is used"
    )


class Sk(MetaCsp):
    """Stergiou and Koubarakis's forward checking with MRV."""

    _strategy = Strategy("forward", semantic_branching=False, skip_implied=False)


class Csp(MetaCsp):
    """Forward checking with semantic branching and the test for implied constraints."""

    _strategy = Strategy("forward")


class Cspi(MetaCsp):
    """csp with incremental forward checking."""

    _strategy = Strategy("incremental")


class Cspineg(MetaCsp):
    """cspi that prefers constraints with negative coefficients."""

    _strategy = Strategy("incremental", "negative")


class Cspiac(MetaCsp):
    """cspineg with arc consistency."""

    _strategy = Strategy("arc", "negative")


class Cspiiac(MetaCsp):
    """cspineg with incremental arc consistency."""

    _strategy = Strategy("incremental_arc", "negative")
