"""Tasks, resources and counts in `.dtp` files."""

from fractions import Fraction
from pathlib import Path
from random import Random

import pytest

import dtpbench
from dtpbench import ParseError, Problem, ReadWarning
from dtpbench.cli import main
from dtpbench.formats import render
from dtpbench.generators import random_jobshop
from dtpbench.model.problem import stated
from formats.format_cases import read_text

BAKERY = Path(__file__).parents[3] / "examples" / "problems" / "bakery.dtp"
WORDS = [
    *("task", "resource", "changeover", "pairs", "here", "at", "on", "uses", "takes", "to", "of"),
    *("most", "exactly", "optional", "closed", "capacity", "Task", "point", "or", "inf", "_h0"),
    *("two words", "a-b", "7", "x:y", "#", 'say "hi"', "é", "e\u0301", "a,b", "a.mode1"),
]


def content(problem):
    own = stated(problem)
    return (
        (problem.domain, list(own.points), list(own.flags), own.pairs_at, own.definitions),
        [each._replace(line=None) for each in (*own.resources.values(), *own.tasks.values())],
        [each._replace(line=None) for each in own.constraints],
    )


def random_plan(seed):
    draw = Random(seed)
    plan = Problem()
    names = draw.sample(WORDS[:-1], 10)
    tasks, rooms = names[:3], draw.sample(WORDS, 3)

    def number(least=0):
        return draw.choice([least, 1, 2, Fraction(7, 3), Fraction(1, 2), 1000])

    listed = {tuple(draw.sample(tasks, 2)): number() for _ in range(2)}
    plan.resource(rooms[0], changeover=draw.choice([listed, number()]))
    plan.resource(rooms[1], number(), closed=[(-3, number(-1)), (2000, 3000)])
    plan.resource(rooms[2])
    conditions = [plan.flag(names.pop())]
    for name in tasks:
        if draw.random() < 0.4:
            point = plan.point(draw.choice([names.pop(), "makespan", f"{name}.end"]))
            conditions += [point <= number(-4), plan.flag(names.pop())]
        modes = [
            (
                draw.choice([number(), (0, number()), (number(), None)]),
                {rooms[0]: draw.randint(0, 1), draw.choice(rooms[1:]): number()},
            )
            for _ in range(draw.randint(1, 3))
        ]
        task = plan.task(name, modes=modes, optional=draw.random() < 0.5)
        conditions += [task.present, task.on(draw.choice(rooms)), task.end > number()]
    for step in range(6):
        some = [
            ~each if draw.random() < 0.3 else each for each in draw.choices(conditions[-7:], k=3)
        ]
        some = some[draw.randint(0, 3) :] + conditions[: draw.randint(0, 1)]
        count = draw.choice([dtpbench.at_most, dtpbench.at_least, dtpbench.exactly])
        made = count(number(-2), some, [number(-3) for _ in some])
        other = draw.choice(conditions)
        conditions.append(draw.choice([made, ~made, made | other, other & (made | ~other)]))
        if draw.random() < 0.7:
            plan.add(conditions[-1], draw.choice([None, WORDS[step]]))
    return plan


def test_a_round_trip_keeps_everything_stated_and_in_order():
    for seed in range(200):
        text = render(plan := random_plan(seed), "dtp")
        assert text.startswith("# dtpbench format 2:")
        assert content(read_text(text)) == content(plan), text


@pytest.mark.parametrize(
    "shop",
    [
        random_jobshop(3, 3),
        random_jobshop(2, 3, horizon=90),
        read_text("2 2\n0 0 1 2.5\n0 3 1 1\n"),
    ],
)
def test_a_job_shop_stays_a_job_shop(shop):
    again = read_text(render(shop, "dtp"))
    assert content(again) == content(shop)
    assert [each[:2] for each in again.constraints] == [each[:2] for each in shop.constraints]


def test_a_file_says_what_python_says():
    plan = Problem("integer")
    hall, annex = plan.resource("hall", changeover=10), plan.resource("annex", 3, closed=[(7, 9)])
    setup = plan.task("setup", (30, 45), {hall: 1, annex: 2})
    talk = plan.task("talk", modes=[(45, hall), (60, annex)], optional=True)
    plan.add(dtpbench.at_most(2, [talk.on(annex), setup.start <= 600], [1, 2]), "rule")
    lines = [
        "domain integer",
        "resource hall capacity 1 changeover 10",
        "resource annex capacity 3 closed 7 to 9",
        "task setup takes 30 to 45 uses hall, 2 annex",
        "task talk optional takes 45 uses hall or takes 60 uses annex",
        "rule: at most 2 of (talk on annex, 2 * (setup.start <= 600))",
    ]
    assert render(plan, "dtp").splitlines()[1:-1] == lines
    shouted = "\n".join(lines[1:] + lines[:1])
    for word in ("resource", "task ", "takes", "uses", " to ", "at most", " of ", " on ", "closed"):
        shouted = shouted.replace(word, word.upper())
    assert content(read_text(shouted)) == content(plan)


def test_the_example_has_its_least_makespan():
    assert dtpbench.minimize(dtpbench.read(BAKERY)).objective == 115


@pytest.mark.parametrize("word", WORDS[:17])
def test_the_new_words_are_still_names(word):
    for text in [
        f"{word} <= 3\n{word} - on <= 1\n{word} - 1 <= most\n- {word} + 2 <= - of\n(on) <= {word}",
        f"flag {word}\n{word}\n{word} or not {word}\n{word} x takes 5: ({word}) and {word}",
    ]:
        problem = read_text(text)
        assert word in problem.point_names + problem.flag_names
        assert len(problem.constraints) == text.count("\n") + (not problem.flag_names)
        assert render(problem, "dtp").startswith("# dtpbench format 1:")


@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        ("task x takes -1", 4, "task 'x': a duration must be zero or more"),
        ("task x takes 5 to 4", 4, "task 'x': its least duration"),
        ("task x takes 1 uses pres", 4, "task 'x': unknown resource 'pres'; did you mean 'press'"),
        ("task x takes 1 uses crew, crew", 4, "task 'x': it lists 'crew' twice"),
        ("task x takes 1 uses", 4, "task 'x': expected a resource's name, found the end"),
        ("task x 5", 4, "task 'x': expected 'takes'"),
        ("task x takes 30-45", 4, "task 'x': expected 'to'"),
        ("task warm-up takes 5", 4, "goes in double quotes"),
        ("task red takes 1", 4, "two tasks are named 'red'"),
        ("task x at p takes 1 to 2", 4, "takes a fixed time"),
        ("task x takes 2.5\n\ndomain integer", 4, "task 'x': time is integer"),
        ("define x.end = true\ntask x takes 1", 5, "'x.end', which is a definition"),
        ("define x.present = true\ntask x optional takes 1", 5, "which is a definition"),
        ("x.present <= 1\ntask x optional takes 1", 5, "which is a point"),
        ("resource r capacity 1 capacity 2", 4, "resource 'r': it has a capacity already"),
        ("resource r closed 5", 4, "resource 'r': expected 'to'"),
        ("changeover press red to bleu 3\ntask blue takes 1", 4, "unknown task 'bleu'; did you"),
        ("changeover crew red to red 3", 4, "needs a capacity of 1"),
        ("changeover oven red to red 3", 4, "unknown resource 'oven'"),
        ("changeover press red to red -3", 4, "must be zero or more"),
        ("changeover press red to red 3\nchangeover press red to red 4", 5, "another on line 4"),
        ("changeover press red to x 3\ntask x takes 1 uses 0.5 press", 4, "'x' cannot share"),
        ("resource r changeover 1\nchangeover r red to red 3", 5, "for all its tasks already"),
        ("read on press", 4, "unknown task 'read'"),
        ("at most 1 of red on press", 4, "expected '\\('"),
        ("at most 1 of (red on press", 4, "expected ',' or '\\)'"),
        ("at least one of (red on press)", 4, "expected a number"),
        ("at most 1 of (" * 101, 4, "nest deeper"),
        ("pairs here\npairs here", 5, "an earlier line"),
    ],
)
def test_errors_name_the_line_and_the_task(text, line, message):
    with pytest.raises(ParseError, match=message) as caught:
        read_text(f"resource press\nresource crew capacity 2\ntask red takes 1 uses press\n{text}")
    assert caught.value.line == line


def test_every_cut_of_a_line_reads_or_is_refused():
    text, refused = BAKERY.read_text(), 0
    for end in range(text.index("resource"), len(text)):
        try:
            read_text(text[:end])
        except ParseError as error:
            refused += 1
            assert error.line == text.count("\n", 0, end) + 1  # noqa: PT017
    assert refused > 100


def test_a_misspelt_task_gives_a_warning():
    with pytest.warns(ReadWarning, match="input:3: 'tlak.start' belongs to no task"):
        read_text("task talk takes 5\npoint day.end\nat least 1 of (tlak.start <= day.end)")


def test_converting_says_that_it_expands(tmp_path, capsys):
    assert main(["convert", str(BAKERY), str(tmp_path / "bakery.smt2")]) == 0
    assert "tasks, resources, counts are written out" in capsys.readouterr().err
    assert dtpbench.minimize(dtpbench.read(tmp_path / "bakery.smt2")).objective == 115
    with pytest.raises(dtpbench.InputError, match="over the limit"):
        render(random_jobshop(1500, 1), "smtlib")
