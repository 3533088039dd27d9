"""Which groups a user belongs to, directly or through the groups above theirs."""

from muniment.kg.access.model import Actor, Holder, Level
from muniment.kg.journal.database import Journal

JOINED = "role IN ('member', 'administrator')"
# The ids of the groups whose grants reach :user.
REACHING = f"""
    WITH RECURSIVE above (id) AS (
        SELECT group_id FROM memberships WHERE user = :user AND {JOINED}
        UNION SELECT parent FROM group_parents JOIN above ON child = id WHERE awaits IS NULL
    ) SELECT id FROM above"""
# The id :group, and those of all the groups under it.
BELOW = """
    WITH RECURSIVE below (id) AS (
        SELECT :group
        UNION SELECT child FROM group_parents JOIN below ON parent = id WHERE awaits IS NULL
    ) SELECT id FROM below"""
# Joined to a table with the columns holder_kind and holder, it gives HOLDER_NAME.
WITH_HOLDERS = (
    "LEFT JOIN users ON holder_kind = 'user' AND users.id = holder "
    "LEFT JOIN groups ON holder_kind = 'group' AND groups.id = holder"
)
HOLDER_NAME = "coalesce(users.name, groups.name)"

_BY_ROLE = {"administrator": Level.OWN, "member": Level.WRITE, "invited": Level.READ}


def in_group(journal: Journal, user: Actor, name: str) -> Level:
    """A user's level on a group itself. Members of the groups under it may read it."""
    row = journal.db.execute(
        f"SELECT role, id IN ({REACHING}) AS reached FROM groups "
        "LEFT JOIN memberships ON group_id = id AND user = :user WHERE name = :name",
        {"user": user.id, "name": name},
    ).fetchone()
    if not row:
        return Level.NONE
    return _BY_ROLE.get(row["role"], Level.READ if row["reached"] else Level.NONE)


def reached_by(journal: Journal, holder: Holder) -> list[int]:
    """The ids of the users whom a grant to this holder reaches."""
    if holder.kind == "user":
        return [holder.id]
    rows = journal.db.execute(
        f"SELECT DISTINCT user FROM memberships WHERE {JOINED} AND group_id IN ({BELOW})",
        {"group": holder.id},
    )
    return [user for (user,) in rows]
