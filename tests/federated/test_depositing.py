from concurrent.futures import ThreadPoolExecutor

import pytest

from muniment.ingest.depositing import Deposit, edm_item
from muniment.ingest.events import Item
from muniment.kg import private_records
from muniment.kg.errors import Conflict, FormatError, UsageError
from muniment.kg.journal import changes, records
from muniment.kg.journal.database import Journal
from muniment.kg.model import Literal, Node
from support.records import edm


def item(key, title):
    cho = Node("#object", "edm:ProvidedCHO", {"dc:title": [Literal(title)]})
    aggregation = Node("#aggregation", "ore:Aggregation", {"edm:aggregatedCHO": [cho.id]})
    return edm_item(key, [cho, aggregation])


def titles(muniment):
    query = "SELECT ?t { ?s <http://purl.org/dc/elements/1.1/title> ?t }"
    return sorted(str(row[0]) for row in muniment.query(query))


@pytest.fixture
def uploads(settings):
    with Journal(settings.data) as journal:
        yield Deposit(settings, journal, "uploads", "Uploads")


def test_a_record_is_added_replaced_withdrawn_and_added_again(uploads, muniment):
    assert uploads.publish([item("one", "Draft")]) == ["/item/uploads/one"]
    uploads.publish([item("one", "Final <&>")])
    assert titles(muniment) == ["Final <&>"]
    uploads.withdraw(["one"])
    assert (titles(muniment), muniment.search()["total"]) == ([], 0)
    uploads.publish([item("one", "Final <&>")])
    assert titles(muniment) == ["Final <&>"]


def test_deposits_outlast_harvest_remap_and_rebuild(uploads, muniment, settings):
    uploads.publish([item("one", "One"), item("two", "Two"), item("three", "Three")])
    uploads.withdraw(["three"])
    summary = muniment.harvest("uploads", full=True, allow_deletions=True)
    assert (summary.complete, summary.deleted) == (True, 0)
    with (settings.data / "datasets" / "uploads.toml").open("a") as definition:
        definition.write('provider = "Town archive"\n')
    assert muniment.remap("uploads").updated == 2
    lanes = uploads.journal.db.execute("SELECT DISTINCT interactive FROM changes")
    assert [lane for (lane,) in lanes] == [1]
    muniment.rebuild()
    assert titles(muniment) == ["One", "Two"]
    assert muniment.check() == []


def test_one_bad_item_does_not_stop_the_others(uploads, muniment):
    uploads.publish([item("kept", "Kept")])
    good, bad = uploads.publish([item("one", "One"), Item(b"<a/>", "kept", "kept")])
    assert good == "/item/uploads/one"
    assert isinstance(bad, FormatError) and "no record" in str(bad)
    assert titles(muniment) == ["Kept", "One"]


def test_depositors_and_a_harvest_wait_their_turn(uploads, muniment, settings):
    def add(n):
        with Journal(settings.data) as own:
            return Deposit(settings, own, "uploads").publish([item(f"n{n}", f"Title {n}")])[0]

    uploads.publish([item("first", "First")])
    with ThreadPoolExecutor(5) as pool:
        added = pool.map(add, range(4))
        assert pool.submit(muniment.harvest, "uploads").result().complete
        assert len(set(added)) == 4
    assert len(titles(muniment)) == 5


def test_harvested_and_deposited_datasets_do_not_mix(uploads, muniment, settings, tmp_path):
    (source := tmp_path / "record.xml").write_text(edm(), "utf-8")
    uploads.publish([item("one", "One")])
    with pytest.raises(UsageError, match="an ingest would delete"):
        muniment.ingest(source, "uploads")
    muniment.ingest(source, "museum")
    with pytest.raises(Conflict, match="harvested from a source"):
        Deposit(settings, uploads.journal, "museum").publish([item("two", "Two")])


def test_a_private_record_is_the_published_one_and_follows_the_rules(uploads, muniment, settings):
    (iri,) = uploads.keep([item("one", "One")])
    assert muniment.datasets() == [] and not changes.head(uploads.journal)
    uploads.publish([item("one", "One")])
    with (settings.data / "datasets" / "uploads.toml").open("a") as definition:
        definition.write('provider = "Town archive"\n')
    muniment.remap("uploads")
    published = records.find(uploads.journal, "uploads", "one")
    assert private_records.find(uploads.journal, iri) != published
    uploads.refresh(iri)
    assert private_records.find(uploads.journal, iri) == published
