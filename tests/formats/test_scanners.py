"""A compiled scanner, and all that works on its arrays, must do exactly what plain Python does."""

import pickle
from fractions import Fraction
from random import Random

import pytest

import dtpbench
from dtpbench.formats import scanning
from dtpbench.model.problem import stated
from dtpbench.plugin import lower
from dtpbench.support import limits
from formats.scanner_cases import (
    assert_read_alike,
    content,
    dtp_text,
    reading,
    smtlib_text,
    without_scanners,
)
from smt.smt_cases import responses

pytest.importorskip("dtpbench_native._scan_core")
TEXTS = {"dtp": dtp_text, "smtlib": smtlib_text}


def texts(kind, count, oddness):
    return (TEXTS[kind](Random(seed), oddness).encode() for seed in range(count))


def both_readings(data):
    with without_scanners():
        plain = reading(data)[0]
    return reading(data)[0], plain


@pytest.mark.parametrize("kind", TEXTS)
def test_the_scanner_is_found(kind):
    assert scanning.compiled(kind), "reinstall dtpbench, so that it has the entry point"


@pytest.mark.parametrize("oddness", [0, 0.01, 0.05])
@pytest.mark.parametrize("kind", TEXTS)
def test_problems_and_messages_are_the_same(kind, oddness):
    assert sum(map(assert_read_alike, texts(kind, 200, oddness))) > 10


@pytest.mark.parametrize("kind", TEXTS)
def test_a_cut_or_a_wrong_byte_anywhere(kind):
    draw = Random(0)
    for data in texts(kind, 100, 0):
        at = draw.randrange(len(data))
        assert_read_alike(data[:at], kind)
        assert_read_alike(data[:at] + bytes([draw.randrange(1, 128)]) + data[at + 1 :], kind)


@pytest.mark.parametrize("kind", TEXTS)
def test_arrays_are_lowered_solved_and_verified_alike(kind):
    draw = Random(0)
    for data in texts(kind, 120, 0.002):
        fast, plain = both_readings(data)
        if plain is None:
            continue
        packed = stated(fast).parts.packed
        ours, theirs = lower(fast, tasks=True), lower(plain, tasks=True)
        assert (ours.constraints, ours.largest) == (theirs.constraints, theirs.largest)
        model = dtpbench.solve(fast).model
        assert model == dtpbench.solve(plain).model
        assert stated(fast).parts.packed == packed or fast.tasks
        for name in model or ():
            step = draw.choice([1, -1, Fraction(1, 8)])
            moved = not model[name] if name in fast.flag_names else model[name] + step
            copy = pickle.loads(pickle.dumps(fast))
            changed = {**model, name: moved}
            assert dtpbench.verify(copy, changed) == dtpbench.verify(plain, changed)


def test_a_file_with_wishes_is_minimised():
    problem = reading(b"a >= 2\nb - a >= 3\nb <= 9\nwish b <= 4\ncost a + b\n")[0]
    assert dtpbench.minimize(problem).objective == 8


def test_limits_that_outgrow_a_word_when_scaled():
    fast, plain = both_readings(b"a - b < 4000000000000\nb - a < 0.000001\nb >= 1/7\n")
    assert lower(fast).constraints == lower(plain).constraints
    assert dtpbench.solve(fast).status == "sat"


def test_a_long_file_stays_in_arrays_until_its_constraints_are_asked_for():
    data = "".join(f"c{n}: t{n} + 2 <= t{n + 1} or t{n} < -1\n" for n in range(5000)).encode()
    fast, plain = both_readings(data)
    assert dtpbench.solve(fast).status == "sat"
    assert "5000 constraints" in repr(fast)
    assert 1 < len(stated(fast).parts.items) < 5
    for problem in (fast, plain):
        problem.add(problem.point("t0") >= 0)
    assert content(fast) == content(plain)


@pytest.mark.parametrize("depth", range(5, 12))
@pytest.mark.parametrize("opening", ["(not ", "(let ((q p)) "])
def test_the_limit_on_nesting_is_the_same(depth, opening, monkeypatch):
    monkeypatch.setattr(limits, "MAX_SMTLIB_NESTING", 10)
    assert_read_alike(f"(declare-const p Bool)(assert {opening * depth}p{')' * depth})".encode())


@pytest.mark.parametrize("size", [13, 10_000])
def test_a_script_gets_the_same_responses(size):
    for data in texts("smtlib", 60, 0.01):
        head, *rest = data.decode().split("(assert", 2)
        scope = "(push 1)(declare-const z Bool)(assert z)(check-sat)(pop 1)(assert z)(pop 1)"
        script = f"{head}(push 1){scope}" + "".join(f"(assert{each}" for each in rest)
        with without_scanners():
            wanted = responses(script)
        assert responses(*(script[at : at + size] for at in range(0, len(script), size))) == wanted
