"""What a list holds and what it costs, on tables that are filled by hand."""

import json
import random
from base64 import urlsafe_b64encode

import pytest

from muniment.api.oai import clock, lists, members
from muniment.api.oai.arguments import END_OF_TIME, OaiError
from muniment.api.oai.lists import Place
from muniment.kg.journal import changes
from muniment.kg.journal.database import Journal

SETS = [("", False), ("even", False), ("chosen", True)]


def publish(journal, numbers, at):
    with journal.writing():
        journal.db.executemany(
            "INSERT INTO changes (at, iri, quads, interactive) VALUES (?, ?, 'x', 0)",
            [(at, f"/item/{'odd' if n % 2 else 'even'}/{n}") for n in numbers],
        )
    while clock.take_changes(journal, changes.head(journal)):
        pass


def move(journal, moved):
    with journal.writing():
        members.move(journal, "chosen", moved, 0)


def listed(journal, place, since, size):
    begun = place = lists.begin(journal, place, since)
    found = []
    while place:
        live = lists.coming(journal, place, since, size, 2).get(place.after, [])
        entries, place = lists.page(journal, place, since, size)
        assert live == [entry.seq for entry in entries if not entry.is_gone]
        found += [entry.number for entry in entries]
    assert begun.total == len(found)
    return found


def test_every_way_to_find_records_finds_the_same(tmp_path, monkeypatch):
    monkeypatch.setattr(lists, "_MOST_SORTED", 20)
    chance = random.Random(1)
    with Journal(tmp_path) as journal:
        for now in range(100, 110):
            monkeypatch.setattr(clock.time, "time", lambda now=now: now)
            publish(journal, chance.sample(range(1, 91), 10) if now > 100 else range(1, 91), now)
            move(journal, {n: chance.random() < 0.6 for n in chance.sample(range(1, 91), 15)})
            clock.promise(journal)
        stamps = dict(journal.db.execute("SELECT number, stamp FROM oai_items"))
        left = dict(journal.db.execute("SELECT number, left_at FROM oai_members"))
        whole = {
            "": stamps,
            "even": {n: stamp for n, stamp in stamps.items() if n % 2 == 0},
            "chosen": {n: at or stamps[n] for n, at in left.items()},
        }
        for _ in range(300):
            spec, is_virtual = chance.choice(SETS)
            first, last = sorted(chance.choices(range(98, 112), k=2))
            since = chance.choice([0, 0, 104])
            wanted = sorted(n for n, at in whole[spec].items() if first <= max(at, since) <= last)
            assert listed(journal, Place("edm", spec, is_virtual, first, last), since, 4) == wanted


def steps(journal, place):
    """Of SQLite's machine, for a first page."""
    taken = []
    journal.db.set_progress_handler(lambda: taken.append(1), 10)
    place = lists.begin(journal, place, 0)
    assert lists.page(journal, place, 0, 20).entries
    lists.coming(journal, place, 0, 20, 4)
    return len(taken)


def test_a_page_is_no_more_work_among_ten_times_the_records(tmp_path, monkeypatch):
    monkeypatch.setattr(lists, "_MOST_SORTED", 100)
    monkeypatch.setattr(clock.time, "time", lambda: 100)
    costs = []
    for count in (1000, 10_000):
        with Journal(tmp_path / str(count)) as journal:
            publish(journal, range(1, count + 1), 100)
            move(journal, dict.fromkeys(range(1, count + 1), True))
            publish(journal, range(2, count, count // 50), 200)
            periods = (-END_OF_TIME, 100, 200)
            places = [Place("edm", *one, at, END_OF_TIME) for one in SETS for at in periods]
            costs.append([steps(journal, place) for place in places])
    assert max(large / small for small, large in zip(*costs, strict=True)) < 1.5


@pytest.mark.parametrize(
    "slip",
    [{"harvest": "../../x"}, {"set": "<a>"}, {"after": 2**70}, {"first": "1"}, {"cursor": -1}],
)
def test_a_sealed_token_with_nonsense_in_it_is_refused(tmp_path, slip):
    with Journal(tmp_path) as journal:
        place = lists.begin(journal, Place("edm", "", False, -END_OF_TIME, END_OF_TIME), 0)
        assert Place.of_token(journal, place.token(journal)) == place
        other = urlsafe_b64encode(json.dumps(slip).encode()).decode()
        for token in (
            place._replace(**slip).token(journal),
            f"{other}.{lists._seal(journal, other)}",
        ):
            with pytest.raises(OaiError, match="no such token"):
                Place.of_token(journal, token)
