"""API tokens, browser sessions and reset tokens: random secrets, of which we keep only a hash."""

import hashlib
import secrets
import time
from typing import Literal, NamedTuple, TypeAlias

from muniment.kg.access import users
from muniment.kg.access.model import Actor
from muniment.kg.errors import Conflict, NotFound, UsageError
from muniment.kg.journal.database import Journal

Kind: TypeAlias = Literal["token", "session", "reset"]

MAX_TOKENS = 1000
MAX_SESSIONS = 100
MAX_LABEL = 100
MAX_DAYS = 36500
RESET_DAYS = 1
_DAY = 86400
_UNEXPIRED = "coalesce(expires > ?, TRUE)"


class Credential(NamedTuple):
    id: str
    label: str
    created: int
    expires: int | None


class Issued(NamedTuple):
    """The only time that the secret is seen."""

    secret: str
    credential: Credential


def create_token(
    journal: Journal, user: Actor, label: str = "", days: float | None = None
) -> Issued:
    if len(label) > MAX_LABEL or not label.isprintable():
        raise UsageError(f"Give the token a label of up to {MAX_LABEL} printable characters.")
    if days is not None and not 0 < days <= MAX_DAYS:
        raise UsageError(f"A token cannot last {days} days. Give more than 0, up to {MAX_DAYS}.")
    with journal.writing():
        if len(listed(journal, user, "token")) >= MAX_TOKENS:
            raise Conflict(f"{user.name} has {MAX_TOKENS} tokens. Revoke one first.")
        return _issue(journal, user, "token", label, days)


def start_session(journal: Journal, user: Actor, days: float) -> Issued:
    """In the caller's transaction. The oldest session makes room."""
    for oldest in listed(journal, user, "session")[: 1 - MAX_SESSIONS]:
        journal.db.execute("DELETE FROM credentials WHERE id = ?", (oldest.id,))
    return _issue(journal, user, "session", "", min(days, MAX_DAYS))


def create_reset(journal: Journal, user: Actor) -> Issued:
    """It replaces any earlier one."""
    with journal.writing():
        end_all(journal, user, "reset")
        return _issue(journal, user, "reset", "", RESET_DAYS)


def holder(journal: Journal, kind: Kind, secret: str) -> Actor | None:
    row = journal.db.execute(
        "SELECT users.* FROM credentials JOIN users ON users.id = user "
        f"WHERE digest = ? AND kind = ? AND {_UNEXPIRED}",
        (_digest(secret), kind, time.time()),
    ).fetchone()
    return users.actor_from(row) if row else None


def listed(journal: Journal, user: Actor, kind: Kind) -> list[Credential]:
    rows = journal.db.execute(
        "SELECT id, label, created, expires FROM credentials "
        f"WHERE user = ? AND kind = ? AND {_UNEXPIRED} ORDER BY rowid",
        (user.id, kind, time.time()),
    )
    return [Credential(*row) for row in rows]


def revoke_token(journal: Journal, user: Actor, id: str) -> None:
    with journal.writing():
        if id not in [token.id for token in listed(journal, user, "token")]:
            raise NotFound(f"{user.name} has no token with that id. List the tokens to see theirs.")
        journal.db.execute("DELETE FROM credentials WHERE id = ?", (id,))


def end_session(journal: Journal, secret: str) -> None:
    with journal.writing():
        journal.db.execute(
            "DELETE FROM credentials WHERE kind = 'session' AND digest = ?", (_digest(secret),)
        )


def end_all(journal: Journal, user: Actor, *kinds: Kind, but: str = "") -> None:
    """In the caller's transaction. `but` is a secret that stays good."""
    journal.db.executemany(
        "DELETE FROM credentials WHERE user = ? AND kind = ? AND digest != ?",
        [(user.id, kind, _digest(but)) for kind in kinds],
    )


def _issue(journal: Journal, user: Actor, kind: Kind, label: str, days: float | None) -> Issued:
    now = int(time.time())
    journal.db.execute("DELETE FROM credentials WHERE user = ? AND expires <= ?", (user.id, now))
    # The prefix lets scanners find a leaked one, and keeps a hyphen from coming first.
    secret = f"mun_{secrets.token_urlsafe(32)}"
    expires = None if days is None else now + max(1, round(days * _DAY))
    credential = Credential(secrets.token_hex(8), label, now, expires)
    journal.db.execute(
        "INSERT INTO credentials (id, label, created, expires, kind, digest, user) "
        "VALUES (?, ?, ?, ?, ?, ?, ?)",
        (*credential, kind, _digest(secret), user.id),
    )
    return Issued(secret, credential)


def _digest(secret: str) -> bytes:
    """A fast hash will do, since 256 random bits cannot be guessed."""
    return hashlib.sha256(secret.encode("utf-8", "surrogatepass")).digest()
