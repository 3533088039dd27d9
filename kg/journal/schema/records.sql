-- The log of changes, and the harvested records.

CREATE TABLE identity (id TEXT NOT NULL);
INSERT INTO identity VALUES (lower(hex(randomblob(16))));

-- The versions of everything published, in order. The graph is made from this table alone.
-- Superseded ones are reclaimed, so numbers have gaps and `previous` may name a row that is gone.
CREATE TABLE changes (
    seq INTEGER PRIMARY KEY AUTOINCREMENT,
    at INTEGER NOT NULL,         -- Unix time
    iri TEXT NOT NULL,           -- what changed, relative to the base URL
    previous INTEGER,            -- the version that this one replaces
    quads BLOB,                  -- zlib; NULL for a deletion
    interactive INTEGER NOT NULL -- somebody waits to see it, so it overtakes harvests
);
CREATE INDEX interactive_changes ON changes (seq) WHERE interactive;
CREATE INDEX changes_by_previous ON changes (previous) WHERE previous IS NOT NULL;

-- What many versions repeat: the description of one entity, or of one link.
CREATE TABLE parts (
    reference TEXT PRIMARY KEY,  -- stands for it among a version's quads
    subject TEXT NOT NULL,
    quads TEXT NOT NULL,
    outcome TEXT NOT NULL,       -- of a link, JSON: the mention, its match and its candidates
    uses INTEGER NOT NULL        -- current versions that refer to it
);
CREATE INDEX parts_by_subject ON parts (subject);

-- What curators decided about a mention, in whichever dataset it occurs.
CREATE TABLE decisions (
    id TEXT PRIMARY KEY,
    kind TEXT NOT NULL,
    identity TEXT NOT NULL,
    name TEXT NOT NULL,
    accepted TEXT NOT NULL,      -- an authority's IRI, or empty
    rejected TEXT NOT NULL       -- JSON: authorities' IRIs
);

-- Mentions whose records are still to be linked again.
CREATE TABLE pending_links (dataset TEXT, id TEXT, PRIMARY KEY (dataset, id)) WITHOUT ROWID;

-- How many current versions, and parts in use, state each shared quad.
CREATE TABLE shared (key BLOB PRIMARY KEY, uses INTEGER NOT NULL) WITHOUT ROWID;

CREATE TABLE datasets (
    name TEXT PRIMARY KEY,
    state TEXT NOT NULL DEFAULT '{}',  -- JSON: how far the source has been read
    seq INTEGER,                       -- its description in the catalog
    removed INTEGER NOT NULL DEFAULT 0
);

CREATE TABLE runs (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    dataset TEXT NOT NULL,
    started INTEGER NOT NULL,
    summary TEXT                 -- JSON; NULL while running, or if killed
);
CREATE INDEX runs_by_dataset ON runs (dataset);

-- What providers sent: a file, or one record cut out of a list.
CREATE TABLE sources (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    dataset TEXT NOT NULL,
    digest BLOB NOT NULL,
    recipe TEXT NOT NULL,        -- fingerprint of the code and options that last mapped it
    yields TEXT,                 -- JSON: the digest of each record it gave; NULL if any was rejected
    about TEXT NOT NULL,         -- JSON: what is needed to read it again
    data BLOB NOT NULL,          -- zlib
    UNIQUE (dataset, digest)
);

CREATE TABLE records (
    dataset TEXT NOT NULL,
    id TEXT NOT NULL,            -- the last segment of its IRI
    source_id TEXT NOT NULL,     -- the provider's id
    key TEXT NOT NULL,           -- the name that its deletion would come under
    document TEXT NOT NULL,      -- the file or page it came in
    source INTEGER,
    recipe TEXT,
    seq INTEGER,                 -- its current version
    digest BLOB,                 -- of that version's quads; NULL once deleted
    valid INTEGER NOT NULL,
    seen INTEGER NOT NULL,       -- the last run that found it at the source
    leaving INTEGER NOT NULL,    -- the source deleted it; the end of the run withdraws it
    findings TEXT NOT NULL,      -- JSON
    duplicate_key TEXT NOT NULL, -- no two published records share one, unless it is empty
    UNIQUE (dataset, id)
);
CREATE INDEX records_by_source ON records (source);
CREATE INDEX records_by_key ON records (dataset, key);
CREATE INDEX records_by_duplicate_key ON records (dataset, duplicate_key) WHERE duplicate_key != '';
-- With these, a small update of a large dataset reads few rows.
CREATE INDEX records_by_seq ON records (dataset, seq);
CREATE INDEX records_by_seen ON records (dataset, seen);
CREATE INDEX records_by_recipe ON records (dataset, recipe) WHERE digest IS NOT NULL;
CREATE INDEX leaving_records ON records (dataset) WHERE leaving;

-- Rows of `records` are never deleted.
CREATE TABLE record_counts (
    dataset TEXT PRIMARY KEY,
    live INTEGER NOT NULL,
    valid INTEGER NOT NULL,
    deleted INTEGER NOT NULL
) WITHOUT ROWID;
CREATE TRIGGER count_new_record AFTER INSERT ON records BEGIN
    INSERT INTO record_counts
    VALUES (new.dataset, new.digest IS NOT NULL, new.valid, new.digest IS NULL)
    ON CONFLICT DO UPDATE SET live = live + excluded.live, valid = valid + excluded.valid,
        deleted = deleted + excluded.deleted;
END;
CREATE TRIGGER count_changed_record AFTER UPDATE OF digest, valid ON records
WHEN new.valid != old.valid OR (new.digest IS NULL) != (old.digest IS NULL) BEGIN
    UPDATE record_counts SET valid = valid + new.valid - old.valid,
        live = live + (old.digest IS NULL) - (new.digest IS NULL),
        deleted = deleted - (old.digest IS NULL) + (new.digest IS NULL)
    WHERE dataset = new.dataset;
END;

-- The record that last showed a dataset's rights to be mixed, and so the first to ask next time.
CREATE TABLE odd_rights (dataset TEXT PRIMARY KEY, id TEXT NOT NULL) WITHOUT ROWID;

-- What was read and not published.
CREATE TABLE rejects (
    dataset TEXT NOT NULL,
    outcome TEXT NOT NULL,       -- held_back, failed or filtered
    source_id TEXT NOT NULL,
    key TEXT NOT NULL,
    document TEXT NOT NULL,
    source INTEGER NOT NULL,
    recipe TEXT NOT NULL,        -- empty if no recipe could make a record of it
    run INTEGER NOT NULL,
    findings TEXT NOT NULL,
    duplicate_key TEXT NOT NULL,
    UNIQUE (dataset, source_id, source)
);
CREATE INDEX rejects_by_source ON rejects (source);
CREATE INDEX rejects_by_key ON rejects (dataset, key);
