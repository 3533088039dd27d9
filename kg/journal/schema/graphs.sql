-- Administrators' own graphs. Their quads are versions in `changes`, a piece to a version.

CREATE TABLE graphs (
    iri TEXT PRIMARY KEY,        -- relative to the base URL, if it lies below it
    version TEXT NOT NULL,       -- new at every change
    base_url TEXT NOT NULL       -- no IRI below this one is kept absolute
);

-- A graph's sorted lines are cut into pieces, so that a small change rewrites little.
CREATE TABLE graph_pieces (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    graph TEXT NOT NULL,
    first TEXT NOT NULL,         -- it holds the lines from this one up to the next piece's
    seq INTEGER,                 -- its current version
    UNIQUE (graph, first)
);
