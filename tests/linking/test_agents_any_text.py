import re

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from muniment.kg.linking import agents
from muniment.kg.linking.agents.words import table
from muniment.kg.linking.index import AuthorityIndex
from muniment.kg.linking.model import AGENT, Authority
from muniment.kg.model import Literal, Node
from support.fuzzing import texts_of, thorough

NAMES = "Jan Smith J. de d' Ян 葛 İ II XIX http://viaf.org/viaf/1 http://["
YEARS = "1850 1920 12 0 450 9999 12345 18.. 19th 1850s B.C. 1850-01-02 1.2.1900 ١٨٥٠"
SIGNS = ", ( ) [ ] < > . - ? ; & / : * † and"
LISTS = [words for words in (table() | table()["years"]).values() if isinstance(words, str)]
WORDS = [word for words in LISTS for word in re.split(r"[,\n]\s*", words)[:3]]
texts = texts_of(NAMES.split(), YEARS.split(), SIGNS.split(), WORDS)
years = st.just("") | st.sampled_from(YEARS.split()) | texts


@pytest.fixture(scope="module")
def index(tmp_path_factory):
    index = AuthorityIndex(tmp_path_factory.mktemp("agents") / "index")
    index.add([person("Jan Smith", "1850")], agents.keys)
    yield index
    index.close()


def person(name, birth):
    return Authority("http://example.org/1", AGENT, {"": name}, facts={"birth": [birth]})


def life(mention):
    return [year.text for _, year in mention.facts]


@thorough
@given(texts, years, years, st.sampled_from(["dc:creator", "dc:publisher"]))
@example("Jan Smith", "1" * 5000, "", "dc:creator")
def test_any_text_gives_labelled_mentions_with_years_in_order(index, text, birth, death, field):
    assert all(agents.keys(person(text, birth)))
    said = {"skos:prefLabel": text, "rdaGr2:dateOfBirth": birth, "rdaGr2:dateOfDeath": death}
    agent = Node("urn:x:agent", AGENT, {name: [Literal(value)] for name, value in said.items()})
    work = Node("urn:x:work", "edm:ProvidedCHO", {field: [Literal(text), agent.id]})
    for mention in agents.mentions([work, agent], index):
        assert mention.identity
        assert all(label.text.strip() for label in mention.labels)
        assert all(re.fullmatch(r"-?[0-9]{4}~?", year) for year in life(mention))
        numbers = [int(year.rstrip("~")) for year in life(mention)]
        assert numbers == sorted(numbers)


@pytest.mark.parametrize(
    ("text", "birth", "death", "expected"),
    [
        ("Jan Smith", "March 5, 1850", "1920/03/05", ["1850", "1920"]),
        ("Jan Smith", "18500305", "before 1920", ["1850", "1920~"]),
        ("Jan Smith", "-0383~", "322 BC", ["-0383~", "-0321"]),
        ("Jan Smith", "1242 or 1243", "", ["1242~"]),
        ("Jan Smith", "1850-", "9999", ["1850"]),
        ("Smith, Jan, 1950-9999", "", "", ["1950"]),
        ("Jan Smith", "1920", "1850", []),
        ("Smith, Jan, 5610-5680", "", "", []),
    ],
)
def test_life_years_are_read_as_dates_and_given_only_if_possible(
    index, text, birth, death, expected
):
    assert life(agents.identify(text, "", birth, death, index)) == expected
