from fractions import Fraction

import pytest

import dtpbench
from dtpbench.generators import random_jobshop
from dtpbench.planning.editing import mirror
from dtpbench.solving.backend import Outcome
from planning.planning_cases import backends
from planning.scripted import Scripted


@backends
def test_a_pop_withdraws_constraints_and_frees_their_names(backend):
    solver = dtpbench.Solver(backend=backend)
    a, b = solver.points("a", "b")
    solver.add(a + 5 <= b, "order")
    with solver.scope():
        solver.add(b <= a, "wish")
        solver.push()
        assert solver.solve().status == "unsat"
    assert solver.depth == 0
    solver.add(b == 20, "wish")
    assert solver.solve().model["b"] == 20
    assert [each.name for each in solver.to_problem().constraints] == ["order", "wish"]


def test_the_problem_and_the_models_are_not_shared():
    problem = dtpbench.Problem()
    a = problem.point("a")
    problem.add(a == 1)
    solver = dtpbench.Solver(problem)
    solver.add(solver.point("b") == a)
    problem.add(a == 2)
    for _ in range(3):
        model = solver.solve().model
        assert model == {"a": 1, "b": 1}
        model["a"] = 7
    assert (problem.point_names, len(problem.constraints)) == (["a"], 2)


def test_failed_assumptions_leave_out_the_innocent():
    pytest.importorskip("dtpbench_native._cdcl_core")
    solver = dtpbench.Solver()
    a, b, c = solver.points("a", "b", "c")
    solver.add(a + 5 <= b)
    result = solver.solve([a >= 10, c >= 3, (b <= 12) | (b <= 14)])
    assert (result.status, result.failed_assumptions) == ("unsat", (0, 2))
    assert "under assumptions 0, 2" in result._repr_html_()
    assert solver.solve().status == "sat"


def test_a_schedule_that_survives_an_edit_needs_no_search():
    backend = Scripted()
    solver = dtpbench.Solver(backend=backend)
    a = solver.point("a")
    solver.add(a == 3)
    solver.solve()
    solver.add((a <= 4) | solver.flag("late"))
    solver.point("b")
    assert solver.solve([a >= 0]).model == {"a": 3, "b": 0, "late": False}
    assert backend.calls["solve"] == 1


@backends
def test_a_chain_of_strict_bounds_may_outgrow_any_scale(backend):
    solver = dtpbench.Solver(backend=backend)
    first = last = solver.point("p0")
    for index in range(1, 20):
        point = solver.point(f"p{index}")
        solver.add(last < point)
        last = point
        assert solver.solve([last - first < Fraction(1, index)]).status == "sat"
        assert solver.solve([last <= first]).status == "unsat"


def test_withdrawn_constraints_do_not_pile_up(monkeypatch):
    monkeypatch.setattr(mirror, "_DEAD_WEIGHT", 10)
    backend = Scripted()
    solver = dtpbench.Solver(backend=backend)
    a = solver.point("a")
    solver.push()
    solver.add(a <= 50)
    for time in range(100):
        with solver.scope():
            solver.add(a == time)
            assert solver.solve().status == ("sat" if time <= 50 else "unsat")
    assert len(backend.inner._constraints) < 30


def test_nor_do_empty_scopes_and_instalments(monkeypatch):
    monkeypatch.setattr(mirror, "_DEAD_WEIGHT", 10)
    backend = Scripted()
    solver = dtpbench.Solver(backend=backend)
    a = solver.point("a")
    solver.add((a == 1) | (a == 5))
    for _ in range(30):
        assert solver.solve([a == 3]).status == "unsat"
    assert (backend.calls["add"], backend.engines) == (1, 1)
    for _ in range(50):
        with solver.scope():
            assert solver.solve([a == 3]).status == "unsat"
    assert backend.inner._flags < 15


@pytest.mark.parametrize("script", ["adds", "solves"])
def test_the_solver_survives_ctrl_c(script):
    solver = dtpbench.Solver(backend=Scripted(**{script: {1: KeyboardInterrupt}}))
    a = solver.point("a")
    solver.add(a >= 5)
    with pytest.raises(KeyboardInterrupt):
        solver.solve([(a <= 1) | (a <= 2)])
    assert solver.solve([a <= 4]).status == "unsat"
    assert solver.solve().status == "sat"


@backends
def test_a_timeout_is_unknown(backend):
    solver = dtpbench.Solver(random_jobshop(3, 3), backend=backend)
    result = solver.solve(timeout=0)
    assert (result.status, result.reason) == ("unknown", "timeout")
    assert solver.solve().status == "sat"


@pytest.mark.parametrize(
    ("times", "flag", "fault"),
    [
        ([0, 1, 1, 1], True, "pinned"),  # Every point moved alike, but time zero did not.
        ([0, 0, 0, 1], True, "together"),
        ([0, 0, 1, 1], False, "flagged"),
        ([0, 0, 0, 0], True, "new"),
        ([0, 0, 9, 9], True, "assumption 0"),
    ],
)
@pytest.mark.parametrize("padding", [0, 9])
def test_a_wrong_model_is_caught_wherever_it_is_wrong(times, flag, fault, padding):
    script = {1: Outcome("sat", [0, 0, 0, 0], [True]), 2: Outcome("sat", times, [flag])}
    solver = dtpbench.Solver(backend=Scripted(script))
    a, b, c = solver.points("a", "b", "c")
    solver.add(a == 0, "pinned")
    solver.add(b == c, "together")
    solver.add(solver.flag("f"), "flagged")
    for _ in range(padding):
        solver.add(b - c <= 99)
    solver.solve()
    solver.add(c >= 1, "new")
    with pytest.raises(dtpbench.WrongAnswer, match=fault):
        solver.solve([c <= 5])


def test_misuse_is_refused_and_changes_nothing():
    solver = dtpbench.Solver()
    solver.push()
    with pytest.raises(dtpbench.InputError, match="cannot pop 2 of 1"):
        solver.pop(2)
    with pytest.raises(dtpbench.InputError, match="another problem"):
        solver.solve([dtpbench.Problem().point("x") <= 1])
    with pytest.raises(TypeError, match="expected a condition"):
        solver.solve([True])
    with pytest.raises(TypeError, match="expected a Problem"):
        dtpbench.Solver("plan.dtp")
    assert (solver.depth, solver.solve().status) == (1, "sat")
