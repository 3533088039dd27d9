-- What sitemaps, IIIF collections and the change stream list. Readers bring these tables up to
-- date from `changes`, so ingest never touches them.

CREATE TABLE listing_position (seq INTEGER NOT NULL); -- the last change taken in
INSERT INTO listing_position VALUES (0);

-- A record keeps its place for ever, so pages do not shift.
CREATE TABLE listings (
    dataset TEXT NOT NULL,
    id TEXT NOT NULL,
    place INTEGER NOT NULL,         -- in its dataset, from 0
    at INTEGER NOT NULL,            -- Unix time; later for each version
    is_live INTEGER NOT NULL,
    has_media INTEGER NOT NULL,
    had_media INTEGER NOT NULL,     -- now or ever
    PRIMARY KEY (dataset, id)
) WITHOUT ROWID;
CREATE UNIQUE INDEX listings_by_place ON listings (dataset, place);

CREATE TABLE listing_pages (
    dataset TEXT NOT NULL,
    number INTEGER NOT NULL,        -- from 1
    at INTEGER NOT NULL,
    records INTEGER NOT NULL,
    with_media INTEGER NOT NULL,
    PRIMARY KEY (dataset, number)
) WITHOUT ROWID;

-- What happened to manifests. An Update goes when the same manifest has a later activity.
CREATE TABLE activities (
    number INTEGER PRIMARY KEY,     -- from 1; it decides the page
    at INTEGER NOT NULL,            -- never before the last
    kind TEXT NOT NULL,             -- Create, Update or Delete
    item TEXT NOT NULL
);
CREATE INDEX updates_by_item ON activities (item) WHERE kind = 'Update';
