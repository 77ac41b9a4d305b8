import gc
import os
import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")
# A shell starts a background job with Ctrl-C ignored, and some tests press it.
signal.signal(signal.SIGINT, signal.default_int_handler)

ROOT = Path(__file__).parent.parent


@pytest.fixture(scope="session")
def corpus():
    """The folder of public instances. They are not ours to ship, so it may be absent."""
    folder = Path(os.environ.get("DTPBENCH_CORPUS", ROOT.parent / "shared" / "corpus"))
    if not (folder / "expected.tsv").exists():
        pytest.skip("no corpus; set DTPBENCH_CORPUS")
    return folder


@pytest.fixture(autouse=True)
def no_collector_callbacks():
    """Hypothesis leaves one behind, and a Ctrl-C that lands inside it would be swallowed."""
    gc.callbacks.clear()
