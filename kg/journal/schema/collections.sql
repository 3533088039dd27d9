-- Collections and likes. IRIs are relative to the base URL, and times are Unix times.

CREATE TABLE collections (
    number INTEGER PRIMARY KEY AUTOINCREMENT,
    id TEXT NOT NULL UNIQUE,
    owner INTEGER,               -- NULL once it is deleted. The row stays, without its texts
    kind TEXT NOT NULL,          -- collection or exhibition
    title TEXT NOT NULL,
    description TEXT NOT NULL,
    public INTEGER NOT NULL,
    created INTEGER NOT NULL,
    modified INTEGER NOT NULL,
    version INTEGER NOT NULL,    -- counts edits
    seq INTEGER                  -- its last change in the graph; NULL if it was never public
);
CREATE INDEX collections_by_owner ON collections (owner);
CREATE INDEX collections_by_seq ON collections (seq);

CREATE TABLE collection_members (
    collection TEXT NOT NULL,
    id TEXT NOT NULL,            -- random, so that no gap betrays a member that is not shown
    place INTEGER NOT NULL,
    item TEXT NOT NULL,
    added_by INTEGER,
    note TEXT NOT NULL,
    caption TEXT NOT NULL,
    audio TEXT NOT NULL,
    video TEXT NOT NULL,
    PRIMARY KEY (collection, id),
    UNIQUE (collection, item)
);
CREATE INDEX collection_members_by_item ON collection_members (item);

-- The uploads that a collection names, as members or as their audio or video.
CREATE TABLE collection_uploads (
    collection TEXT NOT NULL,
    upload TEXT NOT NULL,
    lent INTEGER NOT NULL,       -- its owner put it there, so the collection's grants reach it
    PRIMARY KEY (collection, upload)
) WITHOUT ROWID;
CREATE INDEX collection_uploads_by_upload ON collection_uploads (upload);

CREATE TABLE likes (
    number INTEGER PRIMARY KEY AUTOINCREMENT,
    user INTEGER NOT NULL,
    item TEXT NOT NULL,
    created INTEGER NOT NULL,
    UNIQUE (item, user)
);
CREATE INDEX likes_by_user ON likes (user, number);
