from contextlib import closing

import pytest

from muniment.kg.linking import concepts
from muniment.kg.linking.index import AuthorityIndex
from muniment.kg.linking.model import CONCEPT, Authority
from muniment.kg.model import Literal, Node

BASE = "http://example.org/thesaurus/"
THESAURUS = {
    "poison": ({"lv": "inde", "en": "poison"}, {}),
    "maps": ({"en": "maps", "de": "Karte"}, {"en": ["charts"]}),
    "charts": ({"en": "charts"}, {}),
    "paintings": ({"en-GB": "paintings (visual works)", "fr": "tableau"}, {"en": ["pictures"]}),
    "bird": ({"en": "cranes (birds)"}, {}),
    "machine": ({"en": "cranes (machines)"}, {}),
    "glass": ({"en": "glass"}, {}),
    "coast": ({"fr": "côte"}, {}),
    "horse": ({"en": "horse"}, {}),
}


@pytest.fixture(scope="module")
def index(tmp_path_factory):
    with closing(AuthorityIndex(tmp_path_factory.mktemp("concepts") / "index")) as index:
        entries = [Authority(BASE + name, CONCEPT, *names) for name, names in THESAURUS.items()]
        index.add(entries, concepts.keys)
        yield index


def record(*subjects, nodes=(), language=""):
    cho = Node("item", "edm:ProvidedCHO", {"dc:subject": list(subjects)})
    cho.set("dc:language", [Literal(language)] if language else [])
    return [cho, Node("aggregation"), *nodes]


def links(nodes, index):
    found = concepts.mentions(nodes, index)
    return [m.match.authority.iri.removeprefix(BASE) for m in found if m.match]


@pytest.mark.parametrize(
    ("text", "language", "expected"),
    [
        ("Maps.", "en-US", ["maps"]),
        ("map", "eng", ["maps"]),
        ("Karten", "de", ["maps"]),
        ("tableaux", "fr", ["paintings"]),
        ("painting", "en", ["paintings"]),
        ("pictures", "en", ["paintings"]),
        ("charts", "en", ["charts"]),
        ("cranes (birds)", "en", ["bird"]),
        ("Horses -- Maps; Unheard of", "en", ["horse", "maps"]),
        ("Inde", "lv", ["poison"]),
        ("paintings", "", ["paintings"]),
    ],
)
def test_a_term_links_within_its_language(index, text, language, expected):
    assert links(record(Literal(text, language)), index) == expected


@pytest.mark.parametrize(
    "value", [("Inde", "fr"), ("cote", "fr"), ("glasses", "en"), ("Unheard of", "en"), ("", "")]
)
def test_other_words_give_no_mention(index, value):
    assert concepts.mentions(record(Literal(*value)), index) == []


def test_homonyms_are_left_to_a_curator(index):
    [mention] = concepts.mentions(record(Literal("Cranes", "en")), index)
    assert mention.match is None
    assert {one.authority.iri for one in mention.doubtful} == {BASE + "bird", BASE + "machine"}


def test_a_short_untagged_term_needs_evidence_of_its_language(index):
    inde = Literal("Inde")
    assert links(record(inde), index) == []
    assert links(record(inde, language="fre"), index) == []
    assert links(record(inde, Literal("voyages", "fr"), language="lav"), index) == []
    assert links(record(inde, language="lav"), index) == ["poison"]
    assert links(record(Literal("map"), Literal("horse")), index) == ["maps", "horse"]


def test_a_concept_node_links_by_its_label_or_its_match(index):
    labelled = Node("#a", CONCEPT, {"skos:prefLabel": [Literal("maps", "en")]})
    matched = Node("#b", CONCEPT, {"skos:exactMatch": ["https://example.org/thesaurus/horse"]})
    person = Node("#c", "edm:Agent", {"skos:prefLabel": [Literal("Glass", "en")]})
    nodes = record("#a", "#b", "#c", nodes=[labelled, matched, person])
    assert links(nodes, index) == ["maps", "horse"]


def test_thesaurus_iris_are_followed_with_nothing_loaded(tmp_path):
    subjects = ["https://vocab.getty.edu/page/aat/300033618", "http://viaf.org/viaf/9854560"]
    nodes = record(*subjects, "http://www.wikidata.org/entity/Q42", Literal("maps", "en"))
    assert links(nodes, AuthorityIndex(tmp_path / "none")) == [
        "http://vocab.getty.edu/aat/300033618"
    ]
