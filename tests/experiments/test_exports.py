"""Names from users' files stay text."""

import csv
import io
import re

import pytest

from experiments.results import store_results


def study_of(name):
    return store_results("study", {name: {name: ("sat", 0.25)}})


@pytest.mark.parametrize("name", ["=1+1", "+1", "-1", "@SUM(1)", "\t=1", " =1"])
def test_a_spreadsheet_sees_no_formula(name):
    study = study_of(name)
    (row,) = csv.DictReader(io.StringIO(study.to_csv()))
    assert (row["instance"], row["backend"]) == (f"'{name}", f"'{name}")
    assert f"\n'{name},1," in study.summary().to_csv()
    assert study["instance"][0] == name


def test_csv_has_a_row_for_each_run_with_whole_counters():
    (row,) = csv.DictReader(io.StringIO(study_of('a,"b"\nc').to_csv()))
    assert list(row)[:4] == ["instance", "backend", "status", "seconds"]
    assert (row["instance"], row["seconds"], row["checks"]) == ('a,"b"\nc', "0.25", "25")


def test_latex():
    table = study_of(r"[a]\input{x}_&%$#~^<").summary().to_latex()
    assert (
        r"{[}a{]}\textbackslash{}input\{x\}\_\&\%\$\#\textasciitilde{}\textasciicircum{}\textless{}"
        " & 1 & 1 & 1 & 0.25 & 0.25 \\\\"
    ) in table
    assert "median (s)" in table


def test_markdown():
    table = study_of("a_b|<i>*c*_\n")[["instance", "seconds"]].to_markdown()
    assert table.splitlines() == [
        "| instance | seconds |",
        "|---|--:|",
        r"| a_b\|\<i\>\*c\*\_\\n | 0.25 |",
    ]


def test_jupyter():
    study = study_of("<b>$x$")
    assert "&lt;b&gt;$x$" in study._repr_html_()
    assert "PAR-2 (s)" in study._repr_html_()
    assert "&lt;b&gt;$x$" in study[["instance"]]._repr_html_()


def test_people_get_plain_headers_and_programs_the_keys():
    study = store_results("study", {name: {"p": ("sat", 0.25)} for name in "ab"})
    summary = study.summary()
    header = "| backend | runs | solved | sat | median (s) | PAR-2 (s) |"
    assert summary.to_markdown().splitlines()[0] == header
    study.report("page.html")
    with open("page.html", encoding="utf-8") as page:
        shown = [page.read(), summary._repr_html_(), study._repr_html_(), summary.to_latex()]
    for text in [*shown, study.speedups("a").to_markdown()]:
        assert re.findall(r"par2|\w+_seconds|_mib|ci_low|censored|timeouts", text) == []
    assert summary.to_csv().splitlines()[0].endswith("wrong,disputed,median_seconds,par2")


def test_a_column_that_was_asked_for_is_shown():
    summary = study_of("a").summary()
    assert "timeouts" in summary[["solved", "timeouts"]].to_markdown()
    assert "a & 0 & 0.2 " in summary.to_latex(
        columns=["wrong", "par2"], formatters={"par2": "{:.1f}".format}
    )
