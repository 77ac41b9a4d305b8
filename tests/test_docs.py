"""Runs the manual: each page's Python blocks and `$ dtpbench` lines, from top to bottom.

A page runs in an empty folder with a copy of examples/. Its Python blocks share one namespace.
A command must exit with 0, or with the code in a closing comment such as `# exits with 1`.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^( *)```(python|console)\n(.*?)^\1```", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ (dtpbench\b(?:.*\\\n)*.*)", re.MULTILINE)
EXIT_COMMENT = re.compile(r"\s+#(?:.*exits? (?:with )?(\d))?.*")

SHELL_STEP = """
_done = __import__("subprocess").run({command!r}, shell=True)
assert _done.returncode == {code}, ({command!r}, _done.returncode)
"""
PYTHON_STEP = "exec(compile({source!r}, {page!r}, 'exec'))\n"


def steps(page):
    """A page as statements of one script, so that each step sees the files of those before it."""
    text = page.read_text(encoding="utf-8")
    for block in BLOCK.finditer(text):
        indent, language, body = block.groups()
        body = re.sub(f"(?m)^{indent}", "", body)
        if language == "python":
            # The padding makes a traceback give the page's own line numbers.
            padding = "\n" * text.count("\n", 0, block.start(3))
            yield PYTHON_STEP.format(source=padding + body, page=str(page))
            continue
        for command in COMMAND.findall(body):
            comment = EXIT_COMMENT.search(command)
            code = int(comment[1] or 0) if comment else 0
            yield SHELL_STEP.format(command=EXIT_COMMENT.sub("", command), code=code)


def prose_of(page):
    return re.sub(r"(?s)```.*?```", "", page.read_text(encoding="utf-8"))


def run_page(page, folder):
    shutil.copytree(ROOT / "examples", folder / "examples")
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    script = folder.parent / f"{folder.name}.py"
    script.write_text("".join(steps(page)), encoding="utf-8")
    return subprocess.run(
        [sys.executable, script],
        cwd=folder,
        env=os.environ | {"PATH": path, "MPLBACKEND": "Agg"},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
    )


@pytest.mark.parametrize("page", [page for page in PAGES if any(steps(page))], ids=lambda p: p.name)
def test_the_examples_run(page, tmp_path):
    done = run_page(page, tmp_path / "page")
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-4000:]


@pytest.mark.parametrize(
    ("text", "passes"),
    [
        ("```python\nx = 1\n```\n```python\nassert x == 1\n```\n", True),
        ("```python\nx = 1\n```\n```python\nassert x == 2\n```\n", False),
        ("```console\n$ dtpbench solve missing\n```\n", False),
        ("```console\n$ dtpbench solve missing  # exits with 2\n```\n", True),
    ],
)
def test_a_broken_example_is_noticed(text, passes, tmp_path):
    (tmp_path / "page.md").write_text(text)
    assert (run_page(tmp_path / "page.md", tmp_path / "page").returncode == 0) == passes


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\((?!\w+:)([^)#]+)", prose_of(page))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_headings(page):
    def anchors(path):
        headings = re.findall(r"(?m)^#+ (.*)", prose_of(path))
        return {re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings}

    links = re.findall(r"\]\((?!\w+:)([^)#]*)#([^)]+)\)", prose_of(page))
    assert [(f, at) for f, at in links if at not in anchors(page.parent / (f or page.name))] == []
