"""The account that the demo prints a token for."""

from itertools import count

from muniment.kg.access import credentials, passwords, users
from muniment.kg.access.model import Actor
from muniment.kg.journal.database import Journal

_LABEL = "made by muniment demo"


def demo_user(journal: Journal) -> tuple[Actor, str, bool]:
    """An ordinary user, a token in place of the last start's, and whether the user is new."""
    names = (f"demo-{number}" if number > 1 else "demo" for number in count(1))
    name = next(name for name in names if _is_ours_or_free(journal, name))
    user = users.find(journal, name) or users.add(journal, name)
    earlier = [
        token for token in credentials.listed(journal, user, "token") if token.label == _LABEL
    ]
    issued = credentials.create_token(journal, user, _LABEL)
    for token in earlier:
        credentials.revoke_token(journal, user, token.id)
    return user, issued.secret, not earlier


def _is_ours_or_free(journal: Journal, name: str) -> bool:
    """Somebody's real account may have the name, and its token must not be printed."""
    user = users.find(journal, name)
    if not user:
        return not users.is_retired(journal, name)
    labels = [token.label for token in credentials.listed(journal, user, "token")]
    return _LABEL in labels and not user.is_moderator and not passwords.stored_hash(journal, user)
