"""Sign in, register and change a password, each within the limit on attempts."""

from collections import deque
from collections.abc import Hashable
from contextlib import ExitStack

from muniment.kg import siblings
from muniment.kg.access import credentials, passwords, users
from muniment.kg.access.model import Actor
from muniment.kg.access.rates import Allowance, for_the_server
from muniment.kg.errors import Forbidden, NotSignedIn
from muniment.kg.journal.database import Journal
from muniment.kg.settings import Settings

_SECONDS = 300
# So that one address alone can never use up a name's attempts.
_WIDER = 5
_REMEMBERED = 10_000
_WRONG = "The name or the password is wrong."


class Entrance:
    """A server's process has one, since it does the counting."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        attempts, refusal = settings.login_attempts, "Too many wrong passwords."
        wider = attempts * _WIDER
        self._by_name_and_address = for_the_server("attempts", attempts, _SECONDS, refusal)
        self._by_address = for_the_server("attempts by address", wider, _SECONDS, refusal)
        self._by_name = for_the_server("attempts by name", wider, _SECONDS, refusal)
        self._registrations = for_the_server(
            "registrations", wider, _SECONDS, "Too many registrations from this address."
        )
        # Where users have signed in before, attempts from elsewhere do not keep them out.
        self._familiar: deque[tuple[str, str]] = siblings.shared("familiar", deque, (), _REMEMBERED)

    def sign_in(
        self, journal: Journal, name: str, password: str, address: str
    ) -> tuple[Actor, str]:
        """The user, and the secret of a new session."""
        user = users.find(journal, name)
        stored = passwords.stored_hash(journal, user) if user else None
        if not self._attempt(name, address, stored, password) or not user:
            raise NotSignedIn(_WRONG)
        with journal.writing():
            if passwords.stored_hash(journal, user) != stored:  # changed while we hashed
                raise NotSignedIn(_WRONG)
            return user, credentials.start_session(
                journal, user, self._settings.session_days
            ).secret

    def register(self, journal: Journal, name: str, password: str, address: str) -> Actor:
        if not self._settings.open_registration:
            raise Forbidden("Registration is closed. Ask an administrator for an account.")
        users.check_name(name)
        self._registrations.take(address)
        return users.add(journal, name, password_hash=passwords.hashed(password))

    def confirm(self, journal: Journal, user: Actor, password: str, address: str) -> None:
        """Raise unless this is the user's password, or they have none yet."""
        stored = passwords.stored_hash(journal, user)
        if stored and not self._attempt(user.name, address, stored, password):
            raise Forbidden("The current password is wrong. An administrator can reset it.")

    def _attempt(self, name: str, address: str, stored: str | None, password: str) -> bool:
        name = name[:100].lower()
        pair = (name, address)
        counts: list[tuple[Allowance, Hashable]] = [(self._by_name_and_address, pair)]
        counts.append((self._by_address, address))
        if not (familiar := self._familiar.count(pair)):
            counts.append((self._by_name, name))
        # Counted beforehand, or attempts in parallel would all get through.
        with ExitStack() as refunds:
            for allowance, key in counts:
                allowance.take(key)
                refunds.callback(allowance.give_back, key)
            if not passwords.matches(stored, password):
                refunds.pop_all()
                return False
        if not familiar:
            self._familiar.append(pair)
        return True
