"""Any sequence of operations leaves the graph that a dictionary of the records predicts."""

import shutil
import tempfile
from collections import Counter
from pathlib import Path

from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from muniment import Muniment
from muniment.kg.journal import parts
from muniment.kg.journal.database import Journal
from support.works import BASE, CC0, counts, fill, place, rdf, stored, work

NAMES = st.sampled_from(["one", "two"])
# A title, the latitude of a shared place if it has one, and whether it is valid.
VERSIONS = st.tuples(
    st.sampled_from(["Dawn", "Dusk"]), st.sampled_from(["", "1.5", "1.50", "2.5"]), st.booleans()
)
BROKEN = "broken"


def document(id, version):
    if version == BROKEN:
        return b"<broken"
    title, latitude, valid = version
    linked = place(latitude=latitude) if latitude else {}
    return rdf(work(id, title, rights=CC0 if valid else "", **linked))


class Installation(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.folder = Path(tempfile.mkdtemp())
        self.data = self.folder / "data"
        self.muniment = Muniment(self.data)
        self.published = {}
        # Every record and entity that there has ever been.
        self.items, self.entities = set(), set()

    def teardown(self):
        shutil.rmtree(self.folder)

    @initialize()
    def start(self):
        self.muniment.rebuild()

    @rule(
        name=NAMES,
        sent=st.dictionaries(st.sampled_from("abc"), VERSIONS | st.just(BROKEN)),
        strict=st.booleans(),
        indexed=st.booleans(),
    )
    def ingest(self, name, sent, strict, indexed):
        sent = sent | {"z": ("Always", "", True)}
        before, after, expected = self.published.get(name, {}), {}, Counter()
        for id, version in sent.items():
            if version == BROKEN or (strict and not version[2]):
                expected["failed" if version == BROKEN else "held_back"] += 1
                after |= {id: before[id]} if id in before else {}
            else:
                same = before.get(id) == version
                expected["unchanged" if same else "updated" if id in before else "created"] += 1
                after[id] = version
        expected["deleted"] = len(before.keys() - after.keys())
        members = {f"{id}.xml": document(id, version) for id, version in sent.items()}
        muniment = Muniment(self.data, search_index=indexed)
        summary = muniment.ingest(fill(self.folder / name, members), name, strict=strict)
        assert counts(summary) == +expected
        self.published[name] = after
        self.items |= {f"/item/{name}/{id}" for id in after}

    @precondition(lambda self: self.published)
    @rule(follower=st.sampled_from(["graph", "search"]))
    def swap_for_an_older_copy(self, follower):
        """The first time, a copy is only taken."""
        live, older, spare = self.data / follower, self.folder / follower, self.folder / "spare"
        if older.exists():
            live.rename(spare)
            older.rename(live)
            spare.rename(older)
            assert self.muniment.check() == []
        else:
            shutil.copytree(live, older)

    @precondition(lambda self: self.published)
    @rule(choice=st.data())
    def remove(self, choice):
        name = choice.draw(st.sampled_from(sorted(self.published)))
        assert self.muniment.remove(name) == len(self.published.pop(name))

    @precondition(lambda self: self.published)
    @rule()
    def rebuild(self):
        self.muniment.rebuild()

    @invariant()
    def graph_is_as_predicted(self):
        items = {
            f"{BASE}/item/{name}/{id}": version
            for name, records in self.published.items()
            for id, version in records.items()
        }
        assert self.values("http://purl.org/dc/elements/1.1/title") == {
            (iri, version[0]) for iri, version in items.items()
        }
        latitudes = self.values("http://www.w3.org/2003/01/geo/wgs84_pos#lat")
        linked = {(iri, value) for iri, value in latitudes if iri.startswith(f"{BASE}/entity/")}
        assert bool(linked) == any(version[1] for version in items.values())
        assert latitudes - linked == {
            ("https://example.org/place/1", version[1].rstrip("0"))
            for version in items.values()
            if version[1]
        }
        conforming = self.values("http://purl.org/dc/terms/conformsTo")
        assert {iri for iri, _ in conforming if "/item/" in iri} == {
            f"{iri}#aggregation" for iri, version in items.items() if version[2]
        }
        assert self.values("http://rdfs.org/ns/void#entities") == {
            (f"{BASE}/dataset/{name}", str(len(records)))
            for name, records in self.published.items()
        }
        assert self.muniment.check() == []

    @invariant()
    def journal_keeps_only_current_versions_and_tombstones(self):
        with Journal(self.data) as journal:
            db = journal.db
            versions = db.execute(
                "SELECT iri, quads NOT NULL FROM changes WHERE iri GLOB '/item/*'"
            )
            assert sorted(map(tuple, versions)) == [
                (iri, iri.split("/")[3] in self.published.get(iri.split("/")[2], ()))
                for iri in sorted(self.items)
            ]
            assert not journal.value("SELECT 1 FROM parts WHERE NOT uses")
            assert not journal.value(
                "SELECT 1 FROM sources WHERE id NOT IN "
                "(SELECT source FROM records WHERE source UNION SELECT source FROM rejects)"
            )
            used = {subject for (subject,) in db.execute("SELECT subject FROM parts")}
            self.entities |= used
            assert all(parts.about(journal, iri) == [] for iri in self.entities - used)

    def values(self, predicate):
        return {(quad.subject.value, quad.object.value) for quad in stored(self.data, predicate)}


TestInstallation = Installation.TestCase
# Shrinking would take many minutes, and a dozen steps are easy to read.
TestInstallation.settings = settings(
    max_examples=4, stateful_step_count=12, phases=[Phase.generate]
)
