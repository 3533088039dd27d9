"""Users and tokens for tests, made in the journal, with or without a running server."""

import subprocess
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


def journal_bytes(settings):
    """Read by another process, since closing the files here would drop the server's locks."""
    files = settings.data.glob("journal.sqlite*")
    return subprocess.run(["cat", *files], capture_output=True).stdout
