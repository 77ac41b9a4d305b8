"""The HTML report, in a real browser."""

from pathlib import Path

import pytest

from experiments.results import store_results

SCRIPT = "</script><img src=x onerror=window.ran=1><!--"


def test_the_report_in_chromium(page):
    honest = {f"p{i}": ("sat", 0.5 + i / 10) for i in range(119)} | {SCRIPT: ("sat", 0.25)}
    liar = honest | {SCRIPT: ("unsat", 0.125), "p7": ("timeout", 10)}
    store_results("study", {"honest": honest, "<i>liar": liar}).report("report.html")
    fetched, errors = [], []
    page.on("request", lambda request: fetched.append(request.url))
    page.on("pageerror", lambda error: errors.append(error))
    page.goto(address := Path("report.html").resolve().as_uri())

    def column(number):
        return page.locator(f"#run-table td:nth-child({number})").all_text_contents()

    sections = page.locator("h2").all_text_contents()
    assert sections[:4] == ["Disagreements", "Summary", "Figures", "Runs"]
    assert page.locator("#disagreements td").all_text_contents()[:2] == [SCRIPT, "<i>liar"]
    assert page.evaluate("[...document.images].filter(i => i.naturalWidth).length") == 6

    assert page.text_content("#count") == "1 to 200 of 240"
    page.click("#next")
    assert len(column(1)) == 40
    seconds = page.get_by_role("button", name="seconds", exact=True)
    seconds.click()
    assert column(4)[:3] == ["0.125", "0.25", "0.5"]
    assert column(1)[0] == SCRIPT
    seconds.click()
    assert column(4)[0] == "12.3"
    page.fill("#filter", "LIAR timeout")
    assert column(1) == ["p7"]
    page.fill("#filter", "onerror sat")
    assert column(2) == ["honest"]

    assert page.evaluate("window.ran") is None
    assert errors == []
    assert [url for url in fetched if not url.startswith("data:")] == [address]


@pytest.mark.parametrize("backends", [[], ["a"], ["a", "b"]])
def test_a_study_with_nothing_solved_still_has_a_report(backends):
    study = store_results("study", {name: {"p": ("crash", 0)} for name in "ab"})
    study[study["backend"].isin(backends)].report("report.html")
    assert f"Runs: {len(backends)}." in Path("report.html").read_text()
