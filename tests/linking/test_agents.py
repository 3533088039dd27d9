import pytest

from muniment.kg.linking import agents
from muniment.kg.linking.index import AuthorityIndex
from muniment.kg.linking.model import AGENT, Authority
from muniment.kg.model import Literal, Node

WD = "http://www.wikidata.org/entity/"
VIAF = "http://viaf.org/viaf/9854560"


def person(qid, label, birth, death, same_as=(), **facts):
    facts |= {"birth": [birth], "death": [death]}
    return Authority(WD + qid, AGENT, {"en": label}, same_as=list(same_as), facts=facts)


KNOWN = [
    person("Q1", "Vincent van Gogh", "1853-03-30", "1890", [VIAF], sitelinks=200),
    person("Q2", "Vincent van Gogh", "1820", "1888", sitelinks=5),
    person("Q3", "Lucas Cranach the Elder", "1472", "1553"),
    person("Q4", "Lucas Cranach the Younger", "1515", "1586"),
    person("Q5", "Peter Paul Rubens", "1577", "1640"),
    person("Q6", "Thomas Stearns Eliot", "1888", "1965"),
    person("Q7", "John Smith", "1652", "1743"),
    person("Q8", "Lyubov Popova", "1889", "1924"),
    person("Q9", "Marcus Tullius Cicero", "-0105", "-0042"),
    person("Q10", "Louis XIV of France", "1638", "1715"),
    person("Q11", "Katsushika Hokusai", "1760", "1849"),
    Authority(WD + "Q12", AGENT, {"en": "Oxford University Press"}, facts={"group": True}),
    person("Q1283347", "Đorđe Andrejević-Kun", "1904", "1964"),
    person("Q2072339", "Franz Wolf", "1795", "1859"),
]


@pytest.fixture(scope="module")
def index(tmp_path_factory):
    index = AuthorityIndex(tmp_path_factory.mktemp("agents") / "index")
    index.add(KNOWN, agents.keys)
    yield index
    index.close()


@pytest.fixture
def empty(tmp_path):
    return AuthorityIndex(tmp_path / "none")


@pytest.fixture(params=["index", "empty"])
def either(request):
    return request.getfixturevalue(request.param)


def found(index, *values, name="dc:creator", date="", nodes=()):
    values = [
        Literal(v) if isinstance(v, str) and v[:4] not in ("http", "#one") else v for v in values
    ]
    cho = Node("object", "edm:ProvidedCHO", {name: values})
    cho.set("dcterms:created", [Literal(date)] if date else [])
    return agents.mentions([cho, Node("aggregation", "ore:Aggregation"), *nodes], index)


def qid(mention):
    return mention.match and mention.match.authority.iri.removeprefix(WD)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Gogh, Vincent van (Dutch, 1853-1890)", "Q1"),
        ("Gogh, Vincent van, 1820-1888", "Q2"),
        ("Vincent van Gogh", "Q1"),
        ("Cranach, Lucas, the Elder", "Q3"),
        ("Lucas Cranach d. J.", "Q4"),
        ("Cranach, Lucas (II)", "Q4"),
        ("Lucas Cranach, gest. 1553", "Q3"),
        ("Rubens, Peter Paul, Sir, painter", "Q5"),
        ("Rubens, P. P. (Siegen 1577 - Antwerpen 1640)", "Q5"),
        ("Rubens, Pierre-Paul (1577-1640). Illustrateur", "Q5"),
        ("Rubens (* 28.6.1577 † 30.5.1640)", "Q5"),
        ("Rubens, Peter Paul, active 17th century", "Q5"),
        ("Attributed to Peter Paul Rubens", "Q5"),
        ("Eliot, T. S. (Thomas Stearns)", "Q6"),
        ("Smith, John, 1652?-1743", "Q7"),
        ("Попова, Любовь Сергеевна (1889-1924)", "Q8"),
        ("Cicero, Marcus Tullius, 106-43 B.C.", "Q9"),
        ("Louis XIV, King of France, 1638-1715", "Q10"),
        ("Hokusai Katsushika, 1760-1849", "Q11"),
        ("Oxford University Press", "Q12"),
        ("Somebody (https://www.wikidata.org/wiki/Q5)", "Q5"),
        ("Rubens, Peter Paul, 1901-1970", None),
        ("Rubens, Peter Paul, fl. 1850", None),
        ("Rubens, Mrs. Peter Paul", None),
        ("Rubens", None),
        ("Louis XV, King of France", None),
    ],
)
def test_a_name_links_when_the_evidence_fits(index, text, expected):
    assert [qid(mention) for mention in found(index, text)] == [expected]


@pytest.mark.parametrize(
    "form",
    [
        "After {}",
        "Workshop of {}",
        "School of {}",
        "{}, circle of",
        "{} (nach)",
        "{}; Werkstatt",
        "d'après {}",
        "Pseudo-{}",
        "Formerly attributed to {}",
        "{}, kopie naar",
    ],
)
def test_a_follower_is_not_the_master(index, form):
    master = "Peter Paul Rubens (1577-1640)"
    (mention,) = found(index, form.format(master))
    assert (mention.match, mention.doubtful, mention.facts) == (None, (), ())
    assert mention.identity != found(index, master)[0].identity


@pytest.mark.parametrize(
    "text",
    ["Unknown", "French 18th Century", "Anonyme, XVIIIe siècle", "[s.n.]", "Italian School", "?"],
)
def test_anonymous_makers_are_nobody(index, text):
    assert found(index, text) == []


@pytest.mark.parametrize(
    ("text", "candidates"), [("John Smith", {"Q7"}), ("Lucas Cranach", {"Q3", "Q4"})]
)
def test_common_and_ambiguous_names_are_left_for_review(index, text, candidates):
    (mention,) = found(index, text)
    assert mention.match is None
    assert {match.authority.iri.removeprefix(WD) for match in mention.doubtful} == candidates


def test_a_maker_not_yet_born_is_no_match(index):
    assert qid(found(index, "Peter Paul Rubens", date="c. 1620")[0]) == "Q5"
    assert qid(found(index, "Peter Paul Rubens", date="15th century")[0]) is None
    assert qid(found(index, "Vincent van Gogh", date="1845")[0]) == "Q2"


def test_forms_of_a_name_meet_and_namesakes_stay_apart(either):
    texts = ["Gogh, Vincent van (1853-1890)", "Vincent van Gogh, 1853\u20131890"]
    texts.append("Vincent van Gogh (1820-1888)")
    first, second, namesake = (found(either, text)[0].identity for text in texts)
    assert first == second != namesake
    assert len(found(either, *texts)) == 2


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("Rubens, Peter Paul; Eliot, T. S.", ["Peter Paul Rubens", "T. S. Eliot"]),
        ("Peter Paul Rubens and Jan Brueghel", ["Peter Paul Rubens", "Jan Brueghel"]),
        ("Watson, J. D., Crick, F.", ["J. D. Watson", "F. Crick"]),
        ("Currier & Ives", ["Currier & Ives"]),
        ("Victoria and Albert Museum, London", ["Victoria and Albert Museum, London"]),
        ("Polanski, Roman", ["Roman Polanski"]),
        ("Naar, Jon", ["Jon Naar"]),
    ],
)
def test_a_value_gives_one_label_for_each_agent(empty, text, labels):
    assert [mention.labels[0].text for mention in found(empty, text)] == labels


def test_a_publisher_loses_its_place_and_year(index):
    text = "London ; New York : Oxford University Press, 1950."
    assert [qid(mention) for mention in found(index, text, name="dc:publisher")] == ["Q12"]


def test_life_dates_and_roles_on_a_node_count(index):
    node = Node("#one", AGENT, {"skos:prefLabel": [Literal("Cranach, Lucas")]})
    node.add("rdaGr2:dateOfBirth", Literal("1515-10-04"))
    assert qid(found(index, "#one", nodes=[node])[0]) == "Q4"
    assert qid(found(index, "#one", name="dc:subject", nodes=[node])[0]) == "Q4"
    assert found(index, "Peter Paul Rubens", name="dc:subject") == []
    node.add("skos:note", Literal("Role: after"))
    assert qid(found(index, "#one", nodes=[node])[0]) is None


def test_another_authoritys_iri_is_followed(index, empty):
    node = Node("#one", AGENT, {"owl:sameAs": ["https://viaf.org/viaf/9854560/"]})
    assert qid(found(index, "#one", nodes=[node])[0]) == "Q1"
    assert qid(found(empty, "#one", nodes=[node])[0]) == VIAF


def test_two_scripts_and_an_iri_are_one_agent(either):
    (mention,) = found(
        either,
        Literal("Đorđe Andrejević-Kun (1904-1964)", "sr"),
        Literal("Ђорђе Андрејевић-Кун (1904-1964)", "sr"),
        "http://www.wikidata.org/wiki/Q1283347",
    )
    assert qid(mention) == "Q1283347"
    assert len(mention.written) == 3
    assert mention.labels == (
        Literal("Đorđe Andrejević-Kun", "sr-Latn"),
        Literal("Ђорђе Андрејевић-Кун", "sr-Cyrl"),
    )
    assert dict(mention.facts) == {
        "rdaGr2:dateOfBirth": Literal("1904"),
        "rdaGr2:dateOfDeath": Literal("1964"),
    }


def forms(*texts):
    return [Literal(text, tag) for text, tag in zip(texts, ("de", "sr", "sr"), strict=True)]


WOLF = forms("Franz Wolf (1795-1859)", "Franc Wolf (1795-1859)", "Франц Волф (1795-1859)")
ERMINY = forms("Ludwig Erminy", "Ludvig Ermini", "Лудвиг Ермини")
WOLFS_IRI = "http://www.wikidata.org/wiki/Q2072339"


def summary(mentions):
    return [(len(mention.labels), qid(mention)) for mention in mentions]


def test_the_order_of_values_shows_whose_an_iri_is(either):
    assert summary(found(either, *WOLF, WOLFS_IRI, *ERMINY)) == [(3, "Q2072339"), (3, None)]


def test_an_iri_after_two_agents_needs_authority_data(index, empty):
    values = (*WOLF, *ERMINY, WOLFS_IRI)
    assert summary(found(index, *values)) == [(3, "Q2072339"), (3, None)]
    assert summary(found(empty, *values)) == [(3, None), (3, None), (0, "Q2072339")]


def test_an_iri_known_to_be_somebody_else_stays_apart(index):
    assert summary(found(index, *ERMINY, WOLFS_IRI)) == [(3, None), (0, "Q2072339")]


def test_a_name_that_an_export_wrote_twice_is_read_once():
    from muniment.kg.linking.agents.names import read_name

    assert read_name("Jan Steen Jan Steen").label == "Jan Steen"
    assert read_name("[Verlag nicht ermittelbar]") is None
