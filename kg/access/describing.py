"""Accounts as JSON, the same over HTTP, on the command line and in an export."""

from typing import Any

from muniment.kg.access import passwords, users
from muniment.kg.access.credentials import Credential
from muniment.kg.access.model import Actor
from muniment.kg.journal.database import Journal
from muniment.kg.times import moment


def account(journal: Journal, user: Actor, base_url: str) -> dict[str, Any]:
    return {
        "name": user.name,
        "iri": base_url + user.iri,
        "admin": user.is_admin,
        "moderator": user.is_moderator,
        "has_password": passwords.stored_hash(journal, user) is not None,
        "created": moment(users.created(journal, user)),
    }


def credential(found: Credential) -> dict[str, Any]:
    expires = moment(found.expires) if found.expires else None
    return found._asdict() | {"created": moment(found.created), "expires": expires}
