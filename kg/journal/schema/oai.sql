-- What the OAI-PMH provider lists. The provider brings these tables up to date from
-- `changes`, so ingest never touches them. They cannot be made again: they hold what was promised.

CREATE TABLE oai_clock (
    position INTEGER NOT NULL,   -- the last change taken in
    shown INTEGER NOT NULL,      -- the position when a list was last begun
    latest INTEGER NOT NULL,     -- Unix time; nothing that happens from now on is dated earlier
    earliest INTEGER             -- the first datestamp ever given
);
INSERT INTO oai_clock VALUES (0, 0, 0, NULL);

CREATE TABLE oai_items (
    number INTEGER PRIMARY KEY,  -- its place in every list, for ever
    dataset TEXT NOT NULL,
    id TEXT NOT NULL,
    seq INTEGER NOT NULL,        -- its version
    size INTEGER NOT NULL,       -- of that version, as stored; 0 for a deletion
    stamp INTEGER NOT NULL,      -- Unix time
    UNIQUE (dataset, id)
);
CREATE INDEX oai_items_by_dataset ON oai_items (dataset);
CREATE UNIQUE INDEX oai_items_by_seq ON oai_items (seq);
CREATE INDEX oai_items_by_stamp ON oai_items (stamp);

-- Every set that is not a dataset, with those that are no longer defined.
CREATE TABLE oai_sets (
    spec TEXT PRIMARY KEY,
    definition TEXT NOT NULL,    -- a fingerprint
    position INTEGER NOT NULL    -- the last change that its members reflect
);

CREATE TABLE oai_members (
    number INTEGER NOT NULL,
    spec TEXT NOT NULL,
    left_at INTEGER,             -- Unix time; NULL while it is a member
    PRIMARY KEY (number, spec)
) WITHOUT ROWID;
CREATE INDEX oai_members_by_set ON oai_members (spec, number, left_at);

-- The length of each set's whole list. No row ever leaves oai_items or oai_members.
CREATE TABLE oai_sizes (
    spec TEXT NOT NULL,
    is_virtual INTEGER NOT NULL,
    size INTEGER NOT NULL,
    PRIMARY KEY (spec, is_virtual)
) WITHOUT ROWID;

CREATE TABLE oai_formats (
    prefix TEXT PRIMARY KEY,
    definition TEXT NOT NULL,    -- a fingerprint of the base URL and the stylesheet
    since INTEGER NOT NULL       -- Unix time of its last change, which changed every record
);
