-- What it takes to reclaim room without searching for it.

-- Up to this change, the versions that changes replaced may be gone.
CREATE TABLE reclaimed (seq INTEGER NOT NULL);
INSERT INTO reclaimed VALUES (0);
CREATE INDEX replacing_changes ON changes (seq, previous) WHERE previous IS NOT NULL;

-- Parts that lost their last use by this change. They may have found another since.
CREATE TABLE released_parts (reference TEXT PRIMARY KEY, seq INTEGER NOT NULL) WITHOUT ROWID;
CREATE INDEX released_parts_by_seq ON released_parts (seq);

-- The tombstones of entities and links: each has had a part reclaimed.
CREATE TABLE former_subjects (subject TEXT PRIMARY KEY) WITHOUT ROWID;

-- Sources that nothing may need any more. The end of their dataset's run looks at them.
CREATE TABLE released_sources (dataset TEXT, source INTEGER, PRIMARY KEY (dataset, source))
WITHOUT ROWID;
CREATE TRIGGER release_source_of_record AFTER UPDATE OF source ON records
WHEN old.source != new.source BEGIN
    INSERT INTO released_sources VALUES (old.dataset, old.source) ON CONFLICT DO NOTHING;
END;
CREATE TRIGGER release_source_of_reject AFTER DELETE ON rejects BEGIN
    INSERT INTO released_sources VALUES (old.dataset, old.source) ON CONFLICT DO NOTHING;
END;
