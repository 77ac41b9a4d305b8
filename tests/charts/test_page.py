"""The interactive page, in a real browser."""

from pathlib import Path

import openpyxl

from dtpbench.cli import main

CONFERENCE = Path(__file__).parents[2] / "examples" / "tables" / "conference.xlsx"
MARKUP = "</script><b>x</b><img src=x onerror=window.ran=1>"


def test_from_a_spreadsheet_to_a_page(page, tmp_path):
    book = openpyxl.load_workbook(CONFERENCE)
    book["talks"]["A4"] = MARKUP
    book.save(source := tmp_path / "talks.xlsx")
    out = tmp_path / "plan.html"
    assert main(["minimize", str(source), "--out", str(out)]) == 0
    fetched, errors = [], []
    page.on("request", lambda request: fetched.append(request.url))
    page.on("pageerror", lambda error: errors.append(error))
    page.goto(out.as_uri())

    def ticks(axis):
        return page.locator(f".{axis}tick text").all_text_contents()

    assert ticks("y")[:4] == ["Main hall", "Annex", "Library", "Studio"]
    assert "9:00Fri 11 Jun 2027" in ticks("x")
    assert page.locator("tbody tr").count() == 60

    bar = page.locator(".barlayer .trace").nth(1).locator(".point")
    first = min((each.bounding_box() for each in bar.all()), key=lambda box: (box["x"], box["y"]))
    x, y = first["x"] + first["width"] / 2, first["y"] + first["height"] / 2
    page.mouse.move(x, y)
    assert page.text_content(".hovertext").startswith(
        f"{MARKUP}2027-06-10 09:00 to 2027-06-10 10:00"
    )

    page.mouse.down()
    page.mouse.move(x + 120, y, steps=3)
    page.mouse.up()
    page.wait_for_selector(".xtick:has-text('9:45')")
    page.click("#reset")
    assert "9:00Fri 11 Jun 2027" in ticks("x")

    page.fill("#search", "HEALTH workshop")
    assert page.locator("tbody td:first-child").all_text_contents() == ["Rostering workshop"]
    assert page.text_content("#count") == "1 of 60"
    assert page.locator(".bartext").count() == 1

    assert (fetched, errors, page.evaluate("window.ran")) == ([out.as_uri()], [], None)
