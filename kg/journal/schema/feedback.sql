-- What users and moderators make of annotations. Only corrections enter the graph.

CREATE TABLE trust (
    user INTEGER NOT NULL,
    trusted INTEGER NOT NULL,
    PRIMARY KEY (user, trusted)
) WITHOUT ROWID;

CREATE TABLE votes (
    annotation INTEGER NOT NULL,
    user INTEGER NOT NULL,
    value INTEGER NOT NULL,      -- 1 or -1
    PRIMARY KEY (annotation, user)
) WITHOUT ROWID;
CREATE INDEX votes_by_user ON votes (user);

-- Those that no moderator has dealt with.
CREATE TABLE flags (
    annotation INTEGER NOT NULL,
    user INTEGER NOT NULL,
    reason TEXT NOT NULL,
    at TEXT NOT NULL,
    PRIMARY KEY (annotation, user)
) WITHOUT ROWID;
CREATE INDEX flags_by_user ON flags (user);

CREATE TABLE verdicts (
    annotation INTEGER PRIMARY KEY,
    version INTEGER NOT NULL,    -- the one that was judged; a later one is open again
    verdict TEXT NOT NULL,       -- accepted or declined
    moderator INTEGER,           -- NULL once the account is deleted
    at TEXT NOT NULL
);

-- Accepted values. Every version of the record is written with them.
CREATE TABLE corrections (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    annotation INTEGER NOT NULL,
    item TEXT NOT NULL,          -- the record's IRI, relative to the base URL
    statement TEXT NOT NULL,     -- a quad in the links graph
    evidence TEXT NOT NULL,      -- quads, one to a line, that say where it came from
    added INTEGER NOT NULL       -- the current version has the statement only because of this row
);
CREATE INDEX corrections_by_item ON corrections (item);
CREATE INDEX corrections_by_annotation ON corrections (annotation);
