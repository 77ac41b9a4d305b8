"""Random scripts pass, and each kind of false response is caught."""

import re

import pytest

from dtpbench.cli import main
from dtpbench.difftest.judging.panel import Panel
from dtpbench.difftest.scripts.campaign import fuzz_scripts
from dtpbench.difftest.scripts.judging import judge, responses_to
from dtpbench.difftest.scripts.making import Command
from dtpbench.plugin import Answer, Backend

SCRIPT = [
    Command("(set-option :print-success true)"),
    Command("(declare-const x Int)"),
    Command("(assert (! (< x 3) :named low))"),
    Command("(assert (> x 1))"),
    Command("(check-sat)"),
    Command("(get-model)"),
    Command("(get-value ((+ x 1)))"),
    Command("(assert (< (* x x) 0))", "beyond"),
    Command("(check-sat)"),
    Command("(assert (! (> x 2) :named high))"),
    Command("(check-sat)"),
    Command("(get-unsat-core)"),
    Command("(reset-assertions)"),
    Command("(assert (<= 4 x 6))"),
    Command("(maximize x)"),
    Command("(check-sat)"),
    Command("(get-objectives)"),
]


def test_random_scripts_agree_with_z3(tmp_path, capsys):
    options = ["--backends", "cdcl", "--cases", "25", "--timeout", "30", "--out", str(tmp_path)]
    assert main(["fuzz", "--scripts", *options]) == 0
    assert int(re.search(r"(\d+) answers confirmed", capsys.readouterr().out)[1]) > 50


@pytest.mark.parametrize(
    ("position", "lie"),
    [
        (3, '(error "no")'),
        (4, "unsat"),
        (5, "((define-fun x () Int 3))"),
        (6, "(((+ x 1) 2))"),
        (6, '(error "no")'),
        (7, "success"),
        (8, "sat"),
        (8, "unsat"),
        (11, "(high)"),
        (16, "(objectives (x 5))"),
        (16, "(objectives (x 7))"),
        (16, "(objectives (x oo))"),
        (16, "(objectives)"),
        (11, "(low high false)"),
    ],
)
def test_a_false_response_is_caught(position, lie):
    responses, _ = responses_to(SCRIPT, "cdcl", 60)
    responses[position] = lie
    assert judge(SCRIPT, responses).fault == f"{SCRIPT[position].text} got {lie}"


def test_a_failure_is_shrunk_and_written(tmp_path):
    class Pessimist(Backend):
        def solve(self, problem, run):
            return Answer("unsat")

    campaign = fuzz_scripts(Panel.of(Pessimist(), 30), 0, range(20), tmp_path)
    (file,) = tmp_path.iterdir()
    assert not campaign.passed
    assert len(file.read_text().splitlines()) <= 6
