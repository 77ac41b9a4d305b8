"""Studies with chosen results."""

import json
from contextlib import closing

from dtpbench import Study
from dtpbench.experiments.running.instances import Content
from dtpbench.experiments.storing.database import Database
from dtpbench.experiments.storing.records import Identity, Limits, Record, Shape
from dtpbench.experiments.storing.store import Store


def store_results(path, results, expected=None):
    """`results[backend][instance]` is a status or an outcome, and seconds. The timeout is 10."""
    with closing(Database(path, writing=True)) as database:
        store = Store(database)
        limits = Limits(10.0, 100.0)
        setups = {name: store.add_setup(Identity("1", "{}", name), limits) for name in results}
        for index, name in enumerate(next(iter(results.values()))):
            instance, _ = store.add_instance(Content(name, "{}", None), setups)
            for backend, runs in results.items():
                kind, seconds = runs[name]
                status = {"sat": "sat", "unverified": "sat", "unsat": "unsat"}.get(kind, "unknown")
                record = Record(
                    status,
                    "solved" if kind == status else kind,
                    None if status != "unknown" else kind,
                    seconds,
                    counters=json.dumps({"checks": int(seconds * 100)}),
                    machine='{"host": "test"}',
                )
                shape = Shape(2, 2 * (1 + index // 3), (expected or {}).get(name))
                store.add_run(instance, setups[backend], shape, record)
    return Study.open(path)
