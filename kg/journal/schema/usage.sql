-- How much the server is used. Nothing here says by whom.

CREATE TABLE usage_requests (
    day INTEGER NOT NULL,  -- since 1970, in UTC
    kind TEXT NOT NULL,
    requests INTEGER NOT NULL,
    PRIMARY KEY (day, kind)
) WITHOUT ROWID;

CREATE TABLE usage_views (
    day INTEGER NOT NULL,
    dataset TEXT NOT NULL,
    id TEXT NOT NULL,
    views INTEGER NOT NULL,
    PRIMARY KEY (day, dataset, id)
) WITHOUT ROWID;
