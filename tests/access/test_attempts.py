"""The limits on passwords. Addresses here are only keys to count by."""

import threading
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import replace

import pytest

from muniment.kg.access import passwords, users
from muniment.kg.access.entrance import Entrance
from muniment.kg.access.rates import Allowance, TooOften
from muniment.kg.errors import NotSignedIn
from muniment.kg.journal.database import Journal

PASSWORD = "a long enough password"


@pytest.fixture
def attempt(settings):
    entrance = Entrance(replace(settings, login_attempts=1))
    with Journal(settings.data) as journal:
        users.add(journal, "curator", password_hash=passwords.hashed(PASSWORD))

        def attempt(address, password="wrong", name="curator"):
            try:
                entrance.sign_in(journal, name, password, address)
            except (NotSignedIn, TooOften) as error:
                return "wait" if isinstance(error, TooOften) else "wrong"
            return "in"

        yield attempt


def test_one_address_cannot_lock_a_user_out(attempt):
    assert [attempt("a") for _ in range(20)] == ["wrong"] + ["wait"] * 19
    assert attempt("a", PASSWORD, name="CURATOR") == "wait"
    assert [attempt("b", PASSWORD) for _ in range(6)] == ["in"] * 6


def test_many_addresses_are_stopped_but_not_the_users_usual_one(attempt):
    assert attempt("home", PASSWORD) == "in"
    assert [attempt(address) for address in "abcdef"] == ["wrong"] * 5 + ["wait"]
    assert attempt("home", PASSWORD) == "in"


def test_one_address_cannot_try_many_names(attempt):
    assert [attempt("a", name=name) for name in "uvwxyz"] == ["wrong"] * 5 + ["wait"]


def test_turns_come_back_when_the_refusal_says():
    now = 0
    allowance = Allowance(2, 60, "Too many.", clock=lambda: now)
    allowance.take("a")
    allowance.take("a")
    for now, seconds in ((0, 30), (20, 10)):  # noqa: B007
        with pytest.raises(TooOften, match=f"in {seconds} s"):
            allowance.take("a")
    now = 30
    allowance.take("a")
    with pytest.raises(TooOften):
        allowance.take("a")


def test_a_crowd_of_hashings_is_turned_away_and_not_queued(monkeypatch):
    go, running = threading.Event(), []

    class SlowHasher:
        def hash(self, _):
            running.append(1)
            go.wait(30)

    monkeypatch.setattr(passwords, "_HASHER", SlowHasher())
    with ThreadPoolExecutor(17) as threads:
        hashings = [threads.submit(passwords.hashed, PASSWORD) for _ in range(17)]
        first, at_once = next(as_completed(hashings)), len(running)
        go.set()
    assert isinstance(first.exception(), TooOften)
    assert at_once <= 2 and len(running) == 16
