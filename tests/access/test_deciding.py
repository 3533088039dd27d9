import time

import pytest

from muniment.kg import access, personal_data
from muniment.kg.access import STRANGER, Level, Thing, grants, users
from muniment.kg.errors import Conflict, Forbidden, NotFound, NotSignedIn
from muniment.kg.journal.database import Journal

NONE, READ, WRITE, OWN = Level
OWNER = 1
PRIVATE = Thing("container", "private", OWNER)
OPEN = Thing("container", "open", OWNER, WRITE)


@pytest.fixture
def journal(settings):
    with Journal(settings.data) as journal:
        for name in ("owner", "other", "reader", "moderator", "admin"):
            users.add(journal, name, admin=name == "admin", moderator=name == "moderator")
        grants.give(journal, PRIVATE, users.named(journal, "reader"), READ)
        yield journal


def note(within, author=OWNER):
    return Thing("annotation", "1", author, moderated=True, within=within)


@pytest.mark.parametrize(
    ("thing", "levels"),
    [
        # stranger, other, reader, moderator, owner
        (PRIVATE, [NONE, NONE, READ, NONE, OWN]),
        (Thing("collection", "private", OWNER), [NONE, NONE, NONE, NONE, OWN]),
        (OPEN, [READ, WRITE, WRITE, WRITE, OWN]),
        (Thing("container", "", public=WRITE, anonymous=True), [WRITE] * 5),
        (note(OPEN), [READ, READ, READ, OWN, OWN]),
        (note(OPEN, author=None), [READ, READ, READ, OWN, READ]),
        (note(OPEN, author=STRANGER.id), [READ, READ, READ, OWN, READ]),
        (note(PRIVATE), [NONE, NONE, READ, NONE, OWN]),
        (note(PRIVATE, author=2), [NONE, NONE, READ, NONE, READ]),
        (access.MEMBERSHIP, [READ, WRITE, WRITE, WRITE, WRITE]),
        (access.MODERATION, [READ, READ, READ, OWN, READ]),
        (access.ADMINISTRATION, [READ] * 5),
    ],
)
def test_levels(journal, thing, levels):
    names = ("other", "reader", "moderator", "owner", "admin")
    actors = [STRANGER, *(users.named(journal, name) for name in names)]
    assert [access.level_of(journal, actor, thing) for actor in actors] == [*levels, OWN]


@pytest.mark.parametrize(
    ("name", "needed", "error"),
    [
        ("", READ, NotFound),
        ("", WRITE, NotSignedIn),
        ("other", READ, NotFound),
        ("other", OWN, NotFound),
        ("reader", WRITE, Forbidden),
    ],
)
def test_a_refusal_tells_only_readers_that_the_thing_exists(journal, name, needed, error):
    with pytest.raises(error):
        access.require(journal, users.find(journal, name) or STRANGER, PRIVATE, needed)


def test_a_grant_counts_from_its_start_to_its_end_or_withdrawal(journal):
    other, now = users.named(journal, "other"), int(time.time())
    for level, starts, ends, expected in [
        (WRITE, now + 500, None, NONE),
        (WRITE, None, now - 1, NONE),
        (WRITE, now - 1, now + 500, WRITE),
        (NONE, None, None, NONE),
    ]:
        grants.give(journal, PRIVATE, other, level, starts=starts, ends=ends)
        assert access.level_of(journal, other, PRIVATE) == expected
        assert grants.shared_with(journal, other, "container") == ["private"] * bool(expected)


def test_a_newcomer_inherits_nothing_of_a_deleted_user(journal, settings):
    last = users.add(journal, "curator")
    grants.give(journal, PRIVATE, last, OWN)
    personal_data.delete_user(journal, settings, last)
    with pytest.raises(Conflict, match="deleted"):
        users.add(journal, "CURATOR")
    assert users.add(journal, "newcomer").id != last.id
    assert journal.value("SELECT count(*) FROM grants WHERE holder = ?", last.id) == 0
