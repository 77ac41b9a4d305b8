import matplotlib
import pytest

from supervision.processes import MARK, eventually, marked

matplotlib.use("agg")


@pytest.fixture(autouse=True)
def leaves_no_process(tmp_path, monkeypatch):
    monkeypatch.setenv(MARK, str(tmp_path))
    monkeypatch.chdir(tmp_path)
    yield
    eventually(lambda: not marked(tmp_path))
