"""The account that the demo prints a token and a link for."""

from itertools import count

from muniment.kg.access import credentials, passwords, users
from muniment.kg.access.model import Actor
from muniment.kg.journal.database import Journal

_LABEL = "made by muniment demo"


def demo_user(journal: Journal) -> tuple[Actor, str, bool]:
    """The user, a token in place of the last start's, and whether the user is new.

    The token is empty once the user has a role, since what the demo prints may end up in a log.
    """
    known = users.by_id(journal, journal.value("SELECT max(user) FROM demo_users") or 0)
    user = known or _new_user(journal)
    for token in credentials.listed(journal, user, "token"):
        if token.label == _LABEL:
            credentials.revoke_token(journal, user, token.id)
    secret = "" if user.is_moderator else credentials.create_token(journal, user, _LABEL).secret
    return user, secret, not known


def first_password_token(journal: Journal, user: Actor) -> str:
    """A reset token. Empty if the user has a password or a role."""
    if user.is_moderator or passwords.stored_hash(journal, user):
        return ""
    return credentials.create_reset(journal, user).secret


def _new_user(journal: Journal) -> Actor:
    """Somebody's real account may have the name."""
    names = (f"demo-{number}" if number > 1 else "demo" for number in count(1))
    free = (n for n in names if not (users.find(journal, n) or users.is_retired(journal, n)))
    user = users.add(journal, next(free))
    with journal.writing():
        journal.db.execute("INSERT INTO demo_users VALUES (?)", (user.id,))
    return user
