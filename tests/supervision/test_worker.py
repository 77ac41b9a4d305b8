import ctypes
import importlib.util
import os
import subprocess
import sys
import tempfile
import threading
import time

import pytest

from dtpbench import ParseError
from dtpbench.plugin import OutOfTime, Worker, WorkerFailure, run_program
from dtpbench.supervision import usage
from supervision.processes import MARK, eventually, marked

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs process groups and a shell")


@pytest.fixture
def worker(tmp_path, monkeypatch):
    monkeypatch.setenv(MARK, str(tmp_path))
    with Worker(memory=300 * 2**20) as worker:
        yield worker
    eventually(lambda: not marked(tmp_path))


def test_one_process_serves_many_calls(worker):
    assert worker.call(os.getpid) == worker.call(os.getpid) != os.getpid()
    assert worker.call(lambda a, b: a + b, 10**5000, 1) == 10**5000 + 1
    assert worker.call(len, bytes(5_000_000)) == 5_000_000


def test_an_exception_arrives_as_itself_and_spares_the_process(worker):
    def fail():
        raise ParseError("no", "file", 3, 4)

    pid = worker.call(os.getpid)
    with pytest.raises(ParseError, match="file:3:4: no"):
        worker.call(fail)
    assert worker.call(os.getpid) == pid


def test_an_exception_that_cannot_be_pickled_still_arrives(worker):
    def fail():
        raise ValueError(threading.Lock())

    with pytest.raises(RuntimeError, match="ValueError"):
        worker.call(fail)


def test_printing_and_reading_do_not_touch_the_protocol(worker):
    def noisy():
        os.write(1, bytes(range(256)) * 4000)
        print("more", file=sys.stderr)
        return sys.stdin.read()

    assert worker.call(noisy) == ""
    assert worker.call(abs, -1) == 1


def test_each_failure_in_a_batch_is_pinned_on_its_item(worker):
    def act(item):
        if item == "crash":
            print("last words")
            ctypes.string_at(0)
        if item == "exit":
            sys.exit(7)
        if item == "hang":
            time.sleep(600)
        return item

    a, crash, b, hang, exit_, c = worker.map(
        act, ["a", "crash", "b", "hang", "exit", "c"], timeout=2
    )
    assert (a, b, c) == ("a", "b", "c")
    assert (crash.kind, hang.kind, exit_.kind) == ("crash", "timeout", "crash")
    assert "SIGSEGV" in str(crash)
    assert "last words" in str(crash)
    assert "code 7" in str(exit_)


def test_the_memory_limit_counts_children(worker):
    glutton = [sys.executable, "-c", "import time; held = b'x' * 400_000_000; time.sleep(600)"]
    with pytest.raises(WorkerFailure, match="memory limit of 300 MiB"):
        worker.call(subprocess.run, glutton, timeout=60)


def test_a_crash_is_seen_while_a_child_holds_the_pipe(worker):
    def fork_and_die():
        if os.fork() == 0:
            time.sleep(600)
        os._exit(3)

    with pytest.raises(WorkerFailure, match="code 3"):
        worker.call(fork_and_die, timeout=60)


def test_orphans_and_other_sessions_are_killed(worker, tmp_path):
    def scatter():
        subprocess.run("sleep 600 &", shell=True)
        subprocess.Popen(["sleep", "600"], start_new_session=True)

    worker.call(scatter)
    eventually(lambda: sum(each.name() == "sleep" for each in marked(tmp_path)) == 2)
    worker.close()
    eventually(lambda: not marked(tmp_path))


def test_temporary_files_go_with_the_worker(worker):
    _, path = worker.call(tempfile.mkstemp)
    assert os.path.exists(path)
    worker.close()
    assert not os.path.exists(os.path.dirname(path))


def test_an_abandoned_stream_does_not_answer_the_next_call(worker):
    stream = worker.stream(range, 1000)
    assert next(stream) == 0
    stream.close()
    assert worker.call(abs, -5) == 5


def test_code_from_outside_the_import_path_is_sent_along(worker, tmp_path, monkeypatch):
    (tmp_path / "stray.py").write_text("OFFSET = 5\ndef add(x): return x + OFFSET")
    spec = importlib.util.spec_from_file_location("stray", tmp_path / "stray.py")
    module = importlib.util.module_from_spec(spec)
    monkeypatch.setitem(sys.modules, "stray", module)
    spec.loader.exec_module(module)
    assert worker.call(module.add, 1) == 6


def test_the_cpu_clock_counts_programs_and_workers_once(worker):
    burn = "import time\nwhile time.process_time() < 0.5: pass"
    before = usage.cpu_seconds()
    run_program([sys.executable, "-c", burn])
    worker.call(exec, burn, {})
    while_alive = usage.cpu_seconds()
    worker.close()
    assert while_alive - before >= 1
    assert 0 <= usage.cpu_seconds() - while_alive < 0.4


def test_killing_the_owner_leaves_nothing_even_of_nested_workers(tmp_path):
    script = tmp_path / "owner.py"
    script.write_text(
        "from dtpbench.plugin import Worker, run_program\n"
        "def outer(): Worker().call(run_program, ['sh', '-c', 'sleep 600 & sleep 600'])\n"
        "Worker().call(outer)\n"
    )
    with subprocess.Popen(
        [sys.executable, script], env={**os.environ, MARK: str(tmp_path), "TMPDIR": str(tmp_path)}
    ) as owner:
        try:
            eventually(lambda: sum(each.name() == "sleep" for each in marked(tmp_path)) == 2)
        finally:
            owner.kill()
    eventually(lambda: not marked(tmp_path))
    assert os.listdir(tmp_path) == ["owner.py"]


@pytest.mark.usefixtures("worker")
class TestProgram:
    def test_output_and_exit_code(self):
        done = run_program(["sh", "-c", r"printf 'out\377'; echo err >&2; sleep 600 & exit 4"])
        assert (done.returncode, done.stdout, done.stderr) == (4, "out\ufffd", "err\n")

    def test_timeout(self):
        with pytest.raises(OutOfTime):
            run_program(["sh", "-c", "trap '' TERM; sleep 600"], timeout=0.1)

    def test_endless_output(self):
        with pytest.raises(WorkerFailure, match="printed over"):
            run_program(["yes"])

    def test_missing(self, tmp_path):
        with pytest.raises(FileNotFoundError):
            run_program([str(tmp_path / "absent")])
