-- Turns format 1 into format 2, which has minimising runs. Add a format, never change this one.

-- `goal` is what is minimised, and empty for yes or no. `lower` and `upper` enclose the optimum,
-- as far as it is known from elsewhere: exact numbers, or both 'unsat'.
CREATE TABLE new_instances (
    id INTEGER PRIMARY KEY,
    name TEXT NOT NULL,
    sha256 TEXT NOT NULL,
    horizon TEXT NOT NULL,
    parameters TEXT NOT NULL,
    n INTEGER,
    m INTEGER,
    expected TEXT,
    error TEXT,
    goal TEXT NOT NULL DEFAULT '',
    lower TEXT,
    upper TEXT,
    UNIQUE (name, sha256, horizon, goal)
);
INSERT INTO new_instances SELECT *, '', NULL, NULL FROM instances;
DROP TABLE instances;
ALTER TABLE new_instances RENAME TO instances;

CREATE TABLE new_current (
    name TEXT NOT NULL,
    backend TEXT NOT NULL,
    instance INTEGER NOT NULL REFERENCES instances,
    setup INTEGER NOT NULL REFERENCES setups,
    goal TEXT NOT NULL DEFAULT '',
    PRIMARY KEY (name, goal, backend)
);
INSERT INTO new_current SELECT *, '' FROM current ORDER BY rowid;
DROP TABLE current;
ALTER TABLE new_current RENAME TO current;

-- Exact numbers as text. `improvements` is JSON: the seconds and value of each verified schedule.
ALTER TABLE runs ADD COLUMN objective TEXT;
ALTER TABLE runs ADD COLUMN bound TEXT;
ALTER TABLE runs ADD COLUMN improvements TEXT;

-- What became of the proof of a run's unsat or bound: 'checked', 'invalid', or why it was not checked.
ALTER TABLE runs ADD COLUMN proof TEXT;
