"""Every notebook runs, and is stored with outputs that are fit to publish."""

import json
import os
import re
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
MACHINE_PATH = re.compile(
    rf"{re.escape(str(ROOT))}/|(?<![\w./])/(home|Users|root|tmp|var|opt)/|[A-Z]:\\\\|site-packages"
)
each_notebook = pytest.mark.parametrize(
    "path", sorted((ROOT / "notebooks").glob("*.ipynb")), ids=lambda path: path.stem
)


@each_notebook
def test_stored_outputs_are_complete_and_clean(path):
    cells = [cell for cell in json.loads(path.read_bytes())["cells"] if cell["cell_type"] == "code"]
    assert [cell["execution_count"] for cell in cells] == list(range(1, len(cells) + 1))
    outputs = [output for cell in cells for output in cell["outputs"]]
    assert outputs
    for output in outputs:
        assert output["output_type"] != "error"
        output.get("data", {}).pop("image/png", None)
        assert MACHINE_PATH.search(json.dumps(output)) is None


@each_notebook
def test_runs_from_top_to_bottom(path, tmp_path, monkeypatch):
    nbclient = pytest.importorskip("nbclient")
    notebook = pytest.importorskip("nbformat").read(path, as_version=4)
    # The kernel is started as `python`, which must be this one.
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    resources = {"metadata": {"path": tmp_path}}
    nbclient.NotebookClient(
        notebook, timeout=600, startup_timeout=300, resources=resources
    ).execute()
    assert any(cell.get("outputs") for cell in notebook.cells)
