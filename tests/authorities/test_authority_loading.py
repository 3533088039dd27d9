import bz2
import gzip
import io
import json
import zipfile
from contextlib import closing
from itertools import permutations

import pytest
from pyoxigraph import RdfFormat, parse, serialize

from muniment import Muniment
from muniment.kg.errors import UsageError
from muniment.kg.linking import agents, authorities
from muniment.kg.linking.authorities import open_index, version
from muniment.kg.linking.model import AGENT, PLACE

WD = "http://www.wikidata.org/entity/"
GN = "https://sws.geonames.org/{}/".format
GOGH = {
    "qid": "Q5582",
    "labels": {"en": "Vincent van Gogh"},
    "enwiki": "Category:Van Gogh (painter)",
    "birth": ["1853-01-01"],
    "death": ["1890-07-29"],
}
GEONAMES = {
    "towns": "2867714\tMunich\tMunich\tMonaco,München\t48.13743\t11.57549\tP\tPPLA\tDE\t\t02"
    "\t091\t\t\t1260391\t\t524\tEurope/Berlin\t2020-01-01\n",
    "countries": "#ISO\tISO3\nDE\tDEU\t276\tGM\tGermany\tBerlin\t1\t82000000"
    + "\t" * 9
    + "2921044\t\t\n",
    "areas": "DE.02\tBavaria\tBavaria\t2951839\n",
    "names": "1\t2867714\tde\tMünchen\t1\t\t\t\t\t\n2\t2867714\tiata\tMUC\t\t\t\t\t\t\n"
    "3\t2867714\twkdt\tQ1726\t\t\t\t\t\t\n4\t5\ten\tElsewhere\t\t\t\t\t\t\n",
}
THESAURUS = """@prefix skos: <http://www.w3.org/2004/02/skos/core#> .
@prefix xl: <http://www.w3.org/2008/05/skos-xl#> .
@prefix : <https://terms.example.org/> .
:scheme a skos:ConceptScheme ; skos:prefLabel "Terms"@en .
:print skos:prefLabel "print"@en ; skos:narrower :etching .
:etching xl:prefLabel [ xl:literalForm "etching"@en ] ; skos:altLabel "Ätzung"@de ;
    skos:exactMatch <https://vocab.getty.edu/page/aat/300041365> .
"""


def zipped(data):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("readme.txt", "About this dump")
        archive.writestr("dump", data)
    return buffer.getvalue()


def lines(*objects):
    return "".join(json.dumps(one) + "\n" for one in objects)


def claim(value, rank="normal"):
    return {"rank": rank, "mainsnak": {"datavalue": {"value": value}}}


def time(year, precision, rank="normal"):
    return claim({"time": f"{year}-03-15T00:00:00Z", "precision": precision}, rank)


def item(qid, label, kind, **claims):
    labels = {"mul": {"language": "mul", "value": label}}
    claims["P31"] = [claim({"numeric-id": kind})]
    return {"type": "item", "id": qid, "labels": labels, "aliases": [], "claims": claims}


def entries(data):
    with closing(open_index(data)) as index:
        return {entry.iri: entry for entry in index.all()}


@pytest.fixture
def load(muniment, tmp_path):
    def load(content, name="dump"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return muniment.load_authorities(tmp_path / name)

    return load


@pytest.mark.parametrize(
    "saved",
    [
        bytes,
        gzip.compress,
        bz2.compress,
        zipped,
        lambda data: data.decode().replace("\n", "\r\n").encode("utf-16"),
    ],
)
def test_people_load_however_they_are_saved_and_only_once(load, settings, saved):
    assert load(saved(lines(GOGH).encode()))["changed"] == 1
    entry, first = entries(settings.data)[WD + "Q5582"], version(settings.data)
    assert entry.aliases == {"en": ["Van Gogh"]}
    assert entry.facts == {"birth": ["1853"], "death": ["1890-07-29"]}
    assert load(lines(GOGH))["changed"] == 0
    assert version(settings.data) == first
    assert load(lines(GOGH | {"enwiki": ""}))["changed"] == 1
    assert not entries(settings.data)[WD + "Q5582"].aliases
    assert version(settings.data) != first


def test_names_lose_what_no_graph_could_hold(load, settings):
    load(lines({"qid": "Q296", "labels": {"en": "Claude\xa0Monet\0\ud800", "fr": None}}))
    assert entries(settings.data)[WD + "Q296"].labels == {"en": "Claude Monet"}


def test_bad_lines_are_counted_and_the_rest_is_loaded(load):
    bad = lines({"qid": "5"}, [], {"qid": "Q1", "labels": ["Goya"]}) + "{oops\n"
    result = load(bad.encode() + b'{"qid": "Q2", "enwiki": "D\xfcrer"}\n' + lines(GOGH).encode())
    assert (result["complete"], result["changed"], result["files"][0]["bad"]) == (True, 1, 5)
    assert "line 1" in result["files"][0]["problems"][0]


@pytest.mark.parametrize("packed", [bytes, gzip.compress, zipped])
def test_a_truncated_file_keeps_what_was_whole(load, packed):
    data = packed(lines(*(GOGH | {"qid": f"Q{n**3}"} for n in range(1, 301))).encode())
    result = load(data[: len(data) * 2 // 3 + 7])
    assert not result["complete"]
    assert "cut short" in result["files"][0]["error"]
    assert 100 < result["changed"] < 300


def test_a_wikidata_dump_cut_between_lines_is_not_complete(load):
    result = load("[\n" + json.dumps(item("Q1048", "Julius Caesar", 5)) + ",\n")
    assert (result["complete"], result["changed"]) == (False, 1)


def test_the_command_says_what_it_loaded_and_fails_on_truncation(cli, tmp_path):
    (tmp_path / "cut").write_text(lines(GOGH) + '{"qid": "Q')
    done = cli.run("authority", "load", tmp_path / "cut", expect=1)
    assert "Wikidata people, read 1," in done.stdout
    assert "line 2" in done.stderr


def test_an_unknown_file_is_refused_before_anything_is_made(load, settings):
    with pytest.raises(UsageError, match="not authority data"):
        load("id,title\n1,Irises\n")
    assert not entries(settings.data)
    assert version(settings.data) == ""
    assert not settings.data.exists()


def test_geonames_files_give_the_same_in_any_order(tmp_path):
    for name, text in GEONAMES.items():
        (tmp_path / name).write_text(text)
    for number, order in enumerate(list(permutations(GEONAMES))[::5]):
        muniment = Muniment(tmp_path / str(number))
        for name in order:
            assert muniment.load_authorities(tmp_path / name)["complete"]
        assert muniment.load_authorities(*(tmp_path / name for name in order))["changed"] == 0
        found = entries(tmp_path / str(number))
        town = found[GN(2867714)]
        assert len(found) == 3
        assert (town.labels, town.aliases) == ({"": "Munich", "de": "München"}, {"": ["Monaco"]})
        assert (town.parents, town.same_as) == ([GN(2951839), GN(2921044)], [WD + "Q1726"])


def test_a_wikidata_dump_gives_agents_and_places(load, settings):
    items = [
        item(
            *("Q1048", "Julius Caesar", 5),
            P569=[time("-0100", 9), time("-0102", 9, "deprecated"), time("-0100", 7)],
            P570=[time("-0044", 11, "preferred"), time("-0045", 9)],
            P214=[claim("286265178")],
            P106=[{"mainsnak": {"snaktype": "somevalue"}}],
        ),
        item("Q190804", "Rijksmuseum", 207694),
        item("Q727", "Amsterdam", 515, P625=[claim({"latitude": 52.4, "longitude": 4.9})]),
        item("Q7", "Delft", 4167410, P625=[claim({})], P1566=[claim("1")]),
        item("Q8", "Irises", 3305213),
    ]
    result = load("[\n" + ",\n".join(map(json.dumps, items)) + "\n]\n")
    assert (result["complete"], result["files"][0]["skipped"]) == (True, 2)
    caesar, museum, town = entries(settings.data).values()
    assert caesar.facts == {"birth": ["-0099"], "death": ["-0043-03-15"]}
    assert (caesar.labels["en"], caesar.same_as) == (
        "Julius Caesar",
        ["http://viaf.org/viaf/286265178"],
    )
    assert (museum.kind, museum.facts) == (AGENT, {"group": True})
    assert (town.kind, town.facts["lat"]) == (PLACE, 52.4)


def test_two_sources_merge_and_the_fuller_wins(load, settings):
    dump = lines(item("Q5582", "V. van Gogh", 5, P569=[time("+1853", 10)]))
    for expected in (1, 0):
        assert load(dump, "dump")["changed"] == load(lines(GOGH), "list")["changed"] == expected
    entry = entries(settings.data)[WD + "Q5582"]
    assert entry.facts == {"birth": ["1853-03"], "death": ["1890-07-29"]}
    assert entry.aliases == {"en": ["Vincent van Gogh", "Van Gogh"]}


@pytest.mark.parametrize("syntax", ["ttl", "nt", "nq", "trig", "rdf", "jsonld"])
def test_skos_loads_in_any_syntax(load, settings, syntax):
    data = serialize(parse(THESAURUS, RdfFormat.TURTLE), format=RdfFormat.from_extension(syntax))
    assert load(data)["changed"] == 2
    etching = entries(settings.data)["https://terms.example.org/etching"]
    assert (etching.labels, etching.aliases) == ({"en": "etching"}, {"de": ["Ätzung"]})
    assert etching.parents == ["https://terms.example.org/print"]
    assert etching.same_as == ["http://vocab.getty.edu/aat/300041365"]
    assert not load(data[:-25])["complete"]


def test_a_thesaurus_in_a_code_page_is_told_so(load):
    assert "line 6 is not UTF-8" in load(THESAURUS.encode("cp1252"))["files"][0]["error"]


def test_a_bad_statement_does_not_stop_a_thesaurus(load):
    result = load(THESAURUS.replace(":print skos", ":bad no:such 1 .\n:print skos"))
    assert (result["complete"], result["changed"], result["files"][0]["bad"]) == (True, 2, 1)


def test_entries_are_filed_anew_when_a_linkers_keys_change(load, settings, monkeypatch):
    load(lines(GOGH))
    monkeypatch.setattr(agents, "keys", lambda entry: ["new key"])
    monkeypatch.setattr(agents, "KEYS_VERSION", -1)
    with closing(authorities.open_index(settings.data)) as index:
        assert [entry.iri for entry in index.named(AGENT, "new key")] == [WD + "Q5582"]


def test_stored_records_are_linked_without_their_source(load, muniment, tmp_path):
    table = tmp_path / "works.csv"
    table.write_text("id,title,creator\n1,Irises,Vincent van Gogh (1853-1890)\n")
    muniment.ingest(table, "works")
    table.unlink()
    linked = f"ASK {{ ?work dc:creator/owl:sameAs <{WD}Q5582> }}"
    assert not muniment.query(linked)
    assert load(lines(GOGH))["datasets"][0]["updated"] == 1
    assert muniment.query(linked)


def test_real_dumps_load_without_a_bad_line(muniment, corpus):
    names = ("api/wikidata/dump-sample.json.bz2", "places/countryInfo.txt")
    result = muniment.load_authorities(*(corpus / "linking" / name for name in names))
    assert result["complete"]
    assert [(file["read"], file["bad"]) for file in result["files"]] == [(92, 0), (250, 0)]


def test_an_array_of_people_on_one_line_is_told_from_damage(muniment, tmp_path):
    (tmp_path / "people.json").write_text('[{"qid": "Q5580"}, {"qid": "Q5582"}]')
    with pytest.raises(UsageError, match="many people on one line"):
        muniment.load_authorities(tmp_path / "people.json")
