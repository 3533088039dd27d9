-- Read replicas. The feed_ tables are a primary's, and the replica_ tables a replica's.

-- How far each server process has let replicas read. A journal that was restored from a backup
-- does not know how far they had come, and so can tell that they hold another history.
CREATE TABLE feed_terms (
    id TEXT PRIMARY KEY,
    seq INTEGER NOT NULL,
    touch INTEGER NOT NULL,
    activity INTEGER NOT NULL
) WITHOUT ROWID;
CREATE INDEX feed_terms_by_seq ON feed_terms (seq);

-- Things whose rows changed without a new version. The feed decides whether they are public.
-- What has versions is noted only once a replica may hold it: a later one gets its rows anyway.
CREATE TABLE feed_touches (
    number INTEGER PRIMARY KEY AUTOINCREMENT,
    iri TEXT NOT NULL UNIQUE     -- an administrator's graph has "graph " before its name
);
INSERT INTO feed_touches (iri) VALUES ('/annotations/');
-- A trigger's own REPLACE would yield to the statement that fired it.
CREATE TRIGGER touch_once BEFORE INSERT ON feed_touches BEGIN
    DELETE FROM feed_touches WHERE iri = new.iri;
END;

CREATE TRIGGER touch_record AFTER UPDATE OF valid, findings, source ON records
WHEN new.seq = old.seq AND new.seq <= (SELECT max(seq) FROM feed_terms)
AND (new.valid, new.findings, new.source) IS NOT (old.valid, old.findings, old.source) BEGIN
    INSERT INTO feed_touches (iri) VALUES ('/item/' || new.dataset || '/' || new.id);
END;
CREATE TRIGGER touch_oai_member AFTER INSERT ON oai_members
WHEN EXISTS (SELECT 1 FROM feed_terms) BEGIN
    INSERT INTO feed_touches (iri) SELECT '/item/' || dataset || '/' || id FROM oai_items
    WHERE number = new.number AND seq <= (SELECT max(seq) FROM feed_terms);
END;
-- Records have a provenance once their dataset is known to be harvested by OAI-PMH.
CREATE TRIGGER touch_provenance AFTER UPDATE OF state ON datasets
WHEN (instr(new.state, '"prefix"') > 0) != (instr(old.state, '"prefix"') > 0) BEGIN
    INSERT INTO feed_touches (iri) SELECT '/item/' || dataset || '/' || id FROM records
    WHERE dataset = new.name AND seq <= (SELECT max(seq) FROM feed_terms);
END;

CREATE TRIGGER touch_new_dataset AFTER INSERT ON datasets BEGIN
    INSERT INTO feed_touches (iri) VALUES ('/dataset/' || new.name);
END;
CREATE TRIGGER touch_dataset AFTER UPDATE OF removed ON datasets WHEN new.removed != old.removed
BEGIN
    INSERT INTO feed_touches (iri) VALUES ('/dataset/' || new.name);
END;

CREATE TRIGGER touch_new_container AFTER INSERT ON containers WHEN new.public BEGIN
    INSERT INTO feed_touches (iri) VALUES (replace('/annotations/' || new.name || '/', '//', '/'));
END;
CREATE TRIGGER touch_container AFTER UPDATE ON containers WHEN new.public OR old.public BEGIN
    INSERT INTO feed_touches (iri) VALUES (replace('/annotations/' || new.name || '/', '//', '/'));
END;
CREATE TRIGGER touch_collection AFTER UPDATE ON collections
WHEN new.public AND EXISTS (SELECT 1 FROM feed_terms) BEGIN
    INSERT INTO feed_touches (iri) VALUES ('/collection/' || new.id);
END;
CREATE TRIGGER touch_graph AFTER INSERT ON graphs BEGIN
    INSERT INTO feed_touches (iri) VALUES ('graph ' || new.iri);
END;
CREATE TRIGGER touch_dropped_graph AFTER DELETE ON graphs BEGIN
    INSERT INTO feed_touches (iri) VALUES ('graph ' || old.iri);
END;

CREATE TRIGGER touch_liked AFTER INSERT ON likes
WHEN new.item GLOB '/entity/*' OR EXISTS (SELECT 1 FROM feed_terms) BEGIN
    INSERT INTO feed_touches (iri) VALUES (new.item);
END;
CREATE TRIGGER touch_unliked AFTER DELETE ON likes WHEN EXISTS (SELECT 1 FROM feed_terms) BEGIN
    INSERT INTO feed_touches (iri) VALUES (old.item);
END;
CREATE TRIGGER touch_voted AFTER INSERT ON votes BEGIN
    INSERT INTO feed_touches (iri) SELECT iri FROM annotations
    WHERE id = new.annotation AND seq <= (SELECT max(seq) FROM feed_terms);
END;
CREATE TRIGGER touch_unvoted AFTER DELETE ON votes BEGIN
    INSERT INTO feed_touches (iri) SELECT iri FROM annotations
    WHERE id = old.annotation AND seq <= (SELECT max(seq) FROM feed_terms);
END;
CREATE TRIGGER touch_judged AFTER INSERT ON verdicts BEGIN
    INSERT INTO feed_touches (iri) SELECT iri FROM annotations
    WHERE id = new.annotation AND seq <= (SELECT max(seq) FROM feed_terms);
END;
CREATE TRIGGER touch_unjudged AFTER DELETE ON verdicts BEGIN
    INSERT INTO feed_touches (iri) SELECT iri FROM annotations
    WHERE id = old.annotation AND seq <= (SELECT max(seq) FROM feed_terms);
END;

-- How far the feed has been applied. Empty until the first page.
CREATE TABLE replica_position (
    term TEXT NOT NULL,
    seq INTEGER NOT NULL,
    touch INTEGER NOT NULL,
    activity INTEGER NOT NULL
);

-- The version held of each IRI, by the IRI's digest.
CREATE TABLE replica_versions (key TEXT PRIMARY KEY, seq INTEGER NOT NULL) WITHOUT ROWID;

CREATE TABLE replica_provenance (seq INTEGER PRIMARY KEY, about TEXT NOT NULL);

-- Public collections that only the primary can show, as they name uploads.
CREATE TABLE replica_elsewhere (collection TEXT PRIMARY KEY) WITHOUT ROWID;
