-- Web Annotations and their containers. Only public ones also have versions in `changes`.

CREATE TABLE containers (
    name TEXT PRIMARY KEY,       -- empty for /annotations/ itself
    label TEXT NOT NULL,
    owner INTEGER,
    public INTEGER NOT NULL,
    open INTEGER NOT NULL,       -- if public, every user may post
    modified TEXT NOT NULL,      -- of it or of anything in it
    deleted INTEGER NOT NULL DEFAULT 0
) WITHOUT ROWID;
INSERT INTO containers (name, label, public, open, modified)
VALUES ('', 'Public annotations', 1, 1, strftime('%Y-%m-%dT%H:%M:%SZ'));

-- A row is never removed, so an IRI is never used twice.
CREATE TABLE annotations (
    id INTEGER PRIMARY KEY,
    iri TEXT NOT NULL UNIQUE,    -- relative to the base URL
    container TEXT NOT NULL,
    creator INTEGER,             -- NULL if anonymous
    created TEXT NOT NULL,
    modified TEXT NOT NULL,
    version INTEGER NOT NULL,
    state TEXT NOT NULL,         -- live, hidden, deleted, or erased with its creator's account
    seq INTEGER                  -- its last row in `changes`, which may be a withdrawal
);
CREATE INDEX live_annotations ON annotations (container, id) WHERE state = 'live';
CREATE INDEX annotations_by_creator ON annotations (creator);
CREATE INDEX annotations_by_creation ON annotations (created);
CREATE INDEX annotations_by_change ON annotations (modified);

CREATE TABLE annotation_versions (
    annotation INTEGER NOT NULL,
    version INTEGER NOT NULL,
    at TEXT NOT NULL,
    editor INTEGER,
    document TEXT NOT NULL,      -- JSON, in which our own IRIs are relative and begin with \/
    PRIMARY KEY (annotation, version)
);

-- What a live annotation is found by.
CREATE TABLE annotation_terms (
    kind TEXT NOT NULL,          -- target, body, word, motivation or via
    term TEXT NOT NULL,
    annotation INTEGER NOT NULL,
    PRIMARY KEY (kind, term, annotation)
) WITHOUT ROWID;
CREATE INDEX terms_by_annotation ON annotation_terms (annotation);
