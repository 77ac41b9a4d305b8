"""Writes a study as its runs finish, and knows which runs it still needs."""

from collections import Counter
from collections.abc import Mapping
from sqlite3 import Connection

from dtpbench.experiments.storing.content import Content
from dtpbench.experiments.storing.database import Database
from dtpbench.experiments.storing.records import Identity, Known, Limits, Record, Shape
from dtpbench.model.numbers import number_text


class Store:
    def __init__(self, database: Database) -> None:
        self._database = database
        self._copies: Counter[tuple[Identity, Limits]] = Counter()
        with database.transaction() as sql:
            # The instances of this command. A table, so that their number costs no memory.
            sql.execute("CREATE TEMP TABLE asked (name TEXT PRIMARY KEY, instance, namesakes)")

    def add_setup(self, identity: Identity, limits: Limits) -> int:
        self._copies[identity, limits] += 1
        key = {
            "digest": identity.digest,
            "version": identity.version,
            "timeout": limits.timeout,
            "memory_mib": limits.memory,
            "copy": self._copies[identity, limits],
        }
        with self._database.transaction() as sql:
            return _row_id(sql, "setups", key, options=identity.options)

    def add_instance(
        self, content: Content, setups: Mapping[str, int], known: Known | None = None
    ) -> tuple[int, list[str]]:
        """Make these runs the current ones. Returns the instance, and the labels still to run."""
        horizon = "" if content.horizon is None else number_text(content.horizon)
        with self._database.transaction() as sql:
            if (name := _free_name(sql, content)) is None:
                return 0, []
            key = {"name": name, "sha256": content.sha256, "horizon": horizon, "goal": content.goal}
            instance = _row_id(sql, "instances", key, parameters=content.parameters)
            sql.execute(
                "UPDATE instances SET parameters = ?, error = ? WHERE id = ?",
                (content.parameters, content.error, instance),
            )
            if known is not None:
                texts = (k if k is None or isinstance(k, str) else number_text(k) for k in known)
                sql.execute(
                    "UPDATE instances SET lower = ?, upper = ? WHERE id = ?", (*texts, instance)
                )
            sql.execute("INSERT INTO asked VALUES (?, ?, 1)", (name, instance))
            sql.execute(
                "DELETE FROM current WHERE name = ? AND goal = ? AND instance != ?",
                (name, content.goal, instance),
            )
            sql.executemany(
                "INSERT INTO current VALUES (?, ?, ?, ?, ?) "
                "ON CONFLICT (name, goal, backend) DO UPDATE SET setup = excluded.setup",
                [(name, label, instance, setup, content.goal) for label, setup in setups.items()],
            )
            done = {
                s for (s,) in sql.execute("SELECT setup FROM runs WHERE instance = ?", [instance])
            }
        missing = [label for label, setup in setups.items() if setup not in done]
        return instance, [] if content.error else missing

    def add_unreadable(self, instance: int, error: str) -> None:
        with self._database.transaction() as sql:
            sql.execute("UPDATE instances SET error = ? WHERE id = ?", (error, instance))

    def add_run(self, instance: int, setup: int, shape: Shape | None, record: Record) -> None:
        """If another runner has made the same run meanwhile, the first one stands."""
        with self._database.transaction() as sql:
            if shape is not None:
                sql.execute(
                    "UPDATE instances SET n = ?, m = ?, expected = ? WHERE id = ? AND n IS NULL",
                    (*shape, instance),
                )
            machine = _row_id(sql, "machines", {"facts": record.machine})
            row = record._asdict() | {"instance": instance, "setup": setup, "machine": machine}
            _insert(sql, "runs", row)


def _free_name(sql: Connection, content: Content) -> str | None:
    """The instance's name, numbered if it is taken; `None` for a file that is given twice."""
    name = content.name
    while taken := sql.execute(
        "SELECT namesakes, sha256 FROM asked JOIN instances ON id = instance WHERE asked.name = ?",
        [name],
    ).fetchone():
        if content.file is not None and taken[1] == content.sha256:
            return None
        sql.execute("UPDATE asked SET namesakes = namesakes + 1 WHERE name = ?", [name])
        name += f" #{taken[0] + 1}"
    return name


def _row_id(sql: Connection, table: str, key: Mapping[str, object], **others: object) -> int:
    """The row with this key, added if it is new."""
    matches = " AND ".join(f"{column} = :{column}" for column in key)
    row = sql.execute(f"SELECT id FROM {table} WHERE {matches}", key).fetchone()
    return int(row[0]) if row else _insert(sql, table, {**key, **others})


def _insert(sql: Connection, table: str, row: Mapping[str, object]) -> int:
    columns, values = ", ".join(row), ", ".join("?" * len(row))
    statement = f"INSERT OR IGNORE INTO {table} ({columns}) VALUES ({values})"
    return sql.execute(statement, list(row.values())).lastrowid or 0
