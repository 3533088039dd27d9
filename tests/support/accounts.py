"""Users and tokens for tests, made in the journal, with or without a running server."""

from typing import NamedTuple

from muniment.kg.access import Actor, credentials, users
from muniment.kg.journal.database import Journal


class Account(NamedTuple):
    actor: Actor
    token: str

    @property
    def name(self):
        return self.actor.name

    @property
    def headers(self):
        return {"Authorization": f"Bearer {self.token}"}


def make_user(settings, name, *, admin=False, moderator=False):
    with Journal(settings.data) as journal:
        actor = users.add(journal, name, admin=admin, moderator=moderator)
        return Account(actor, credentials.create_token(journal, actor).secret)
