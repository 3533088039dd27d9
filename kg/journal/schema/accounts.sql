-- Accounts, and who may do what. None of this enters the graph.

-- AUTOINCREMENT, so that a newcomer never gets the id of a deleted user.
CREATE TABLE users (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL UNIQUE COLLATE NOCASE,
    password TEXT,               -- Argon2id; NULL if the user has none
    is_admin INTEGER NOT NULL,
    is_moderator INTEGER NOT NULL,
    created INTEGER NOT NULL     -- Unix time
);

-- A name is part of an IRI that others may have kept, so it is never given out again.
CREATE TABLE retired_names (digest BLOB PRIMARY KEY) WITHOUT ROWID;

CREATE TABLE credentials (
    id TEXT PRIMARY KEY,         -- names it in lists; no secret
    kind TEXT NOT NULL,          -- token, session or reset
    digest BLOB NOT NULL UNIQUE, -- SHA-256 of the secret
    user INTEGER NOT NULL,
    label TEXT NOT NULL,
    created INTEGER NOT NULL,
    expires INTEGER
);
CREATE INDEX credentials_by_user ON credentials (user, kind);

CREATE TABLE grants (
    kind TEXT NOT NULL,          -- of the thing, such as container
    thing TEXT NOT NULL,
    holder_kind TEXT NOT NULL,   -- user or group
    holder INTEGER NOT NULL,
    level INTEGER NOT NULL,
    starts INTEGER,              -- Unix time; NULL for no bound
    ends INTEGER,
    terms TEXT NOT NULL,         -- if any, it counts only for those who accepted them
    terms_id TEXT,               -- their hash, so that changed terms must be accepted anew
    PRIMARY KEY (kind, thing, holder_kind, holder)
) WITHOUT ROWID;
CREATE INDEX grants_by_holder ON grants (holder_kind, holder, kind);

CREATE TABLE accepted_terms (
    kind TEXT NOT NULL,
    thing TEXT NOT NULL,
    terms_id TEXT NOT NULL,
    user INTEGER NOT NULL,
    accepted INTEGER NOT NULL,
    PRIMARY KEY (kind, thing, terms_id, user)
) WITHOUT ROWID;
CREATE INDEX accepted_terms_by_user ON accepted_terms (user);
