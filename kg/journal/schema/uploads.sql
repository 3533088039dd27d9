-- Users' own files. The bytes are under media/uploads, named by their hash.

CREATE TABLE uploads (
    number INTEGER PRIMARY KEY AUTOINCREMENT,
    id TEXT NOT NULL UNIQUE,
    owner INTEGER NOT NULL,
    public INTEGER NOT NULL,
    created INTEGER NOT NULL,    -- Unix time
    file_name TEXT NOT NULL,
    digest TEXT NOT NULL,        -- SHA-256 of the file
    thumbnail TEXT NOT NULL,     -- SHA-256 of its thumbnail, or empty
    size INTEGER NOT NULL,
    details TEXT NOT NULL,       -- JSON: what its owner says of it
    measurement TEXT NOT NULL,   -- JSON
    notice TEXT NOT NULL,        -- why less was measured than usual
    published_at TEXT NOT NULL DEFAULT ''  -- the base URL in its record; empty if that is out of date
);
CREATE INDEX uploads_by_owner ON uploads (owner);
CREATE INDEX uploads_by_digest ON uploads (digest);
CREATE INDEX uploads_by_thumbnail ON uploads (thumbnail);

-- Things, such as exhibitions, whose grants also open an upload.
CREATE TABLE upload_loans (
    upload TEXT NOT NULL,
    kind TEXT NOT NULL,
    thing TEXT NOT NULL,
    PRIMARY KEY (upload, kind, thing)
) WITHOUT ROWID;
CREATE INDEX upload_loans_by_thing ON upload_loans (kind, thing);
