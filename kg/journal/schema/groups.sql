-- Groups, following and notifications. None of this enters the graph. Times are Unix times.

CREATE TABLE groups (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL UNIQUE COLLATE NOCASE,
    kind TEXT NOT NULL,          -- interest, organisation or project
    title TEXT NOT NULL,
    description TEXT NOT NULL,
    public INTEGER NOT NULL,
    creator INTEGER,             -- NULL once that user is deleted
    created INTEGER NOT NULL
);
CREATE INDEX groups_by_creator ON groups (creator);

CREATE TABLE memberships (
    group_id INTEGER NOT NULL,
    user INTEGER NOT NULL,
    role TEXT NOT NULL,          -- invited, requested, member or administrator
    since INTEGER NOT NULL,
    UNIQUE (group_id, user)
);
CREATE INDEX memberships_by_user ON memberships (user, role, group_id);

-- A link counts once the administrators of both groups have agreed.
CREATE TABLE group_parents (
    child INTEGER NOT NULL,
    parent INTEGER NOT NULL,
    awaits TEXT,                 -- child or parent; NULL when both have agreed
    PRIMARY KEY (child, parent)
) WITHOUT ROWID;
CREATE INDEX group_parents_by_parent ON group_parents (parent);

CREATE TABLE spaces (group_id INTEGER PRIMARY KEY, settings TEXT NOT NULL); -- JSON

CREATE TABLE follows (
    user INTEGER NOT NULL,
    holder_kind TEXT NOT NULL,   -- user or group
    holder INTEGER NOT NULL,
    PRIMARY KEY (user, holder_kind, holder)
) WITHOUT ROWID;
CREATE INDEX follows_by_holder ON follows (holder_kind, holder);

-- No title is kept: it is looked up for each reader, who may since have lost the right to it.
CREATE TABLE notifications (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    user INTEGER NOT NULL,
    event TEXT NOT NULL,
    holder_kind TEXT NOT NULL,   -- of the sender: user or group
    holder INTEGER NOT NULL,     -- 0 for nobody
    kind TEXT NOT NULL,
    thing TEXT NOT NULL,
    created INTEGER NOT NULL,
    is_read INTEGER NOT NULL DEFAULT FALSE,
    UNIQUE (kind, thing, user, event, holder_kind, holder)
);
CREATE INDEX notifications_by_user ON notifications (user, id);
CREATE INDEX notifications_by_sender ON notifications (holder_kind, holder);
