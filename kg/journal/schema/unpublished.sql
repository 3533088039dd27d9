-- Records that only some may read. Nothing here enters `changes`.

-- A private upload's record, and that of every collected outside item.
CREATE TABLE private_records (
    iri TEXT PRIMARY KEY,        -- relative to the base URL
    dataset TEXT NOT NULL,
    id TEXT NOT NULL,            -- the last segment of its IRI
    key TEXT NOT NULL,           -- the name that it was deposited under
    source_id TEXT NOT NULL,
    about TEXT NOT NULL,         -- this and `data` are as in `sources`
    data BLOB NOT NULL,
    recipe TEXT NOT NULL,
    quads BLOB NOT NULL,         -- zlib; with its parts' quads, since `parts` is public
    valid INTEGER NOT NULL,
    findings TEXT NOT NULL,      -- JSON
    UNIQUE (dataset, key)
);

-- Who collected which outside item.
CREATE TABLE collectors (
    item TEXT NOT NULL,
    user INTEGER NOT NULL,
    PRIMARY KEY (item, user)
) WITHOUT ROWID;
CREATE INDEX collectors_by_user ON collectors (user);

-- Otherwise the next edit of a collection would publish again what the operator has removed.
CREATE TRIGGER removal_takes_private_records AFTER UPDATE OF removed ON datasets
WHEN new.removed AND new.name GLOB 'collected-*' BEGIN
    DELETE FROM collectors
    WHERE item IN (SELECT iri FROM private_records WHERE dataset = new.name);
    DELETE FROM private_records WHERE dataset = new.name;
END;
