-- Harvests that the server runs.

CREATE TABLE jobs (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    dataset TEXT NOT NULL,
    state TEXT NOT NULL,         -- queued, running, cancelling, cancelled, done or failed
    is_full INTEGER NOT NULL,
    allow_deletions INTEGER NOT NULL,
    scheduled INTEGER NOT NULL,
    created INTEGER NOT NULL,    -- Unix time, as are the next two
    started INTEGER,
    finished INTEGER,
    crashes INTEGER NOT NULL DEFAULT 0,  -- how often its server died under it
    expected INTEGER NOT NULL DEFAULT 0,
    summary TEXT,                -- JSON: the run so far
    error TEXT
);
CREATE INDEX jobs_by_dataset ON jobs (dataset);
CREATE UNIQUE INDEX unfinished_jobs ON jobs (dataset) WHERE finished IS NULL;

CREATE TABLE schedules (
    dataset TEXT PRIMARY KEY,
    every_minutes INTEGER NOT NULL,
    due INTEGER NOT NULL         -- Unix time
);

-- Sources that were named over HTTP, and so are not trusted as the operator's are.
CREATE TABLE web_datasets (
    name TEXT PRIMARY KEY,
    source_digest TEXT NOT NULL  -- the source itself may hold a password
);
