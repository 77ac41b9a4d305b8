-- Format 1 of a study. Every later release must open it: add a format, never change this one.

-- One row for each content that a name has had. `error` says why it cannot be read.
CREATE TABLE instances (
    id INTEGER PRIMARY KEY,
    name TEXT NOT NULL,
    sha256 TEXT NOT NULL,
    horizon TEXT NOT NULL,
    parameters TEXT NOT NULL,
    n INTEGER,
    m INTEGER,
    expected TEXT,
    error TEXT,
    UNIQUE (name, sha256, horizon)
);

-- A backend with its limits. `copy` tells apart equal backends entered under several labels.
CREATE TABLE setups (
    id INTEGER PRIMARY KEY,
    version TEXT NOT NULL,
    options TEXT NOT NULL,
    digest TEXT NOT NULL,
    timeout REAL NOT NULL,
    memory_mib REAL NOT NULL,
    copy INTEGER NOT NULL,
    UNIQUE (digest, version, timeout, memory_mib, copy)
);

CREATE TABLE machines (id INTEGER PRIMARY KEY, facts TEXT NOT NULL UNIQUE);

-- Every run ever finished, stale ones included.
CREATE TABLE runs (
    instance INTEGER NOT NULL REFERENCES instances,
    setup INTEGER NOT NULL REFERENCES setups,
    status TEXT NOT NULL,
    outcome TEXT NOT NULL,
    cause TEXT,
    seconds REAL NOT NULL,
    read_seconds REAL,
    translate_seconds REAL,
    verify_seconds REAL,
    cpu_seconds REAL,
    peak_mib REAL,
    counters TEXT NOT NULL,
    machine INTEGER NOT NULL REFERENCES machines,
    finished TEXT NOT NULL DEFAULT CURRENT_TIMESTAMP,
    PRIMARY KEY (instance, setup)
);

-- The run that was last asked for under each instance's name and backend's label.
CREATE TABLE current (
    name TEXT NOT NULL,
    backend TEXT NOT NULL,
    instance INTEGER NOT NULL REFERENCES instances,
    setup INTEGER NOT NULL REFERENCES setups,
    PRIMARY KEY (name, backend)
);
