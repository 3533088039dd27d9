"""Export or erase one user's part in groups, following and notifications."""

from typing import Any

from muniment.kg import notifications
from muniment.kg.access import STRANGER, Actor, grants, users
from muniment.kg.groups import directory, following, members
from muniment.kg.groups.directory import Group
from muniment.kg.journal.database import Journal
from muniment.kg.times import moment


def export_of(journal: Journal, user: Actor) -> dict[str, Any]:
    accepted = journal.db.execute(
        "SELECT kind, thing, terms_id, accepted FROM accepted_terms WHERE user = ?", (user.id,)
    )
    return {
        "groups_created": [
            group.name for group in directory.where(journal, "creator = ?", user.id)
        ],
        "memberships": [
            {"group": each.group.name, "role": each.role, "since": moment(each.since)}
            for each in members.of_user(journal, user)
        ],
        "following": [
            {"kind": holder.kind, "name": holder.name}
            for holder in following.followed(journal, user)
        ],
        "accepted_terms": [
            {"kind": kind, "id": id, "terms_id": terms_id, "accepted": moment(when)}
            for kind, id, terms_id, when in accepted
        ],
        "notifications": [
            {
                "event": each.event,
                "sender": each.sender and each.sender.name,
                "kind": each.about.thing.kind,
                "id": each.about.thing.id,
                "created": moment(each.created),
                "read": each.read,
            }
            for each in notifications.listed(journal, user)
        ],
    }


def erase(journal: Journal, user: Actor) -> None:
    """In the caller's transaction. It can be run again."""
    for membership in members.of_user(journal, user):
        if directory.administrators(journal, membership.group) == [user.id]:
            _hand_over(journal, membership.group)
    grants.clear_user(journal, user)
    notifications.clear_sender(journal, user.holder)
    for statement in (
        "DELETE FROM memberships WHERE user = ?",
        "DELETE FROM notifications WHERE user = ?",
        "DELETE FROM follows WHERE user = ?",
        "DELETE FROM follows WHERE holder_kind = 'user' AND holder = ?",
        "UPDATE groups SET creator = NULL WHERE creator = ?",
    ):
        journal.db.execute(statement, (user.id,))


def _hand_over(journal: Journal, group: Group) -> None:
    """To the member of longest standing, and all are told. With no member left, the group ends."""
    rows = journal.db.execute(
        "SELECT users.* FROM memberships JOIN users ON users.id = user "
        "WHERE group_id = ? AND role = 'member' ORDER BY since, memberships.rowid",
        (group.id,),
    )
    if not (staying := [users.actor_from(row) for row in rows]):
        directory.erase(journal, group, STRANGER)
        return
    members.store(journal, group, staying[0], "administrator")
    told = [member.id for member in staying]
    notifications.notify(journal, told, "succession", group.thing, STRANGER)
