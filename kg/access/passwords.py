"""Passwords, hashed with Argon2id."""

import secrets
import threading
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError

from muniment.kg.access import credentials
from muniment.kg.access.model import Actor
from muniment.kg.access.rates import TooOften
from muniment.kg.errors import UsageError
from muniment.kg.journal.database import Journal

MIN_LENGTH = 8
MAX_LENGTH = 1024

_HASHER = PasswordHasher(time_cost=3, memory_cost=19 * 1024, parallelism=1)
# Few run at once, for memory's sake, and few wait, since each holds a thread of the server.
_RUNNING = threading.BoundedSemaphore(2)
_ADMITTED = threading.BoundedSemaphore(16)


def hashed(password: str) -> str:
    if not MIN_LENGTH <= len(password) <= MAX_LENGTH:
        raise UsageError(f"A password needs {MIN_LENGTH} to {MAX_LENGTH} characters.")
    with _turn():
        return _HASHER.hash(_encoded(password))


def matches(stored: str | None, password: str) -> bool:
    """No password matches None, and finding that out takes just as long."""
    with _turn():
        try:
            _HASHER.verify(stored or _decoy(), _encoded(password))
        except VerificationError:
            return False
    return stored is not None


def stored_hash(journal: Journal, user: Actor) -> str | None:
    stored: str | None = journal.value("SELECT password FROM users WHERE id = ?", user.id)
    return stored


def change(journal: Journal, user: Actor, password: str, *, keep_session: str = "") -> None:
    """Ends the user's other sessions. Tokens stay."""
    password_hash = hashed(password)
    with journal.writing():
        store(journal, user, password_hash, keep_session)


def reset(journal: Journal, reset_token: str, password: str) -> Actor:
    _holder_of(journal, reset_token)  # first, so that a wrong token costs no hashing
    password_hash = hashed(password)
    with journal.writing():
        user = _holder_of(journal, reset_token)
        store(journal, user, password_hash)
    return user


def store(journal: Journal, user: Actor, password_hash: str | None, keep_session: str = "") -> None:
    """In the caller's transaction."""
    journal.db.execute("UPDATE users SET password = ? WHERE id = ?", (password_hash, user.id))
    credentials.end_all(journal, user, "session", "reset", but=keep_session)


def _holder_of(journal: Journal, reset_token: str) -> Actor:
    if user := credentials.holder(journal, "reset", reset_token):
        return user
    raise UsageError("The reset token is wrong, used or expired. Ask an administrator for another.")


@contextmanager
def _turn() -> Iterator[None]:
    if not _ADMITTED.acquire(blocking=False):
        raise TooOften("Too many passwords are being checked.", 1)
    try:
        with _RUNNING:
            yield
    finally:
        _ADMITTED.release()


@cache
def _decoy() -> str:
    return _HASHER.hash(secrets.token_bytes())


def _encoded(password: str) -> bytes:
    """Keyboards differ in how they write an accent."""
    return unicodedata.normalize("NFKC", password).encode("utf-8", "surrogatepass")
