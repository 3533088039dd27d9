import pytest

from muniment.kg.linking.authority_iris import canonical

SPELLINGS = {
    "http://www.wikidata.org/entity/Q42": [
        "https://www.wikidata.org/wiki/Q42#P31",
        " https://m.wikidata.org/wiki/Special:EntityData/q42.json",
    ],
    "https://sws.geonames.org/792680/": [
        "http://sws.geonames.org/792680/about.rdf",
        "www.geonames.org/792680/belgrade.html",
        "https://geonames.org/792680",
    ],
    "http://viaf.org/viaf/9854560": ["https://viaf.org/en/viaf/9854560/#Gogh,_Vincent_van"],
    "http://vocab.getty.edu/ulan/500115588": [
        "https://vocab.getty.edu/page/ulan/500115588",
        "http://vocab.getty.edu/ulan/500115588-agent",
        "https://www.getty.edu/vow/ULANFullDisplay?find=gogh&subjectid=500115588",
    ],
    "http://vocab.getty.edu/aat/300033618": ["https://vocab.getty.edu/aat/300033618.jsonld"],
    "https://d-nb.info/gnd/11850553X": ["http://d-nb.info/gnd/11850553x/about/lds"],
    "https://d-nb.info/gnd/4005728-8": ["https://lobid.org/gnd/4005728-8.json"],
    "http://id.loc.gov/authorities/names/n79022935": [
        "https://id.loc.gov/authorities/names/n79022935.html",
        "http://id.loc.gov/rwo/agents/n79022935",
    ],
    "https://isni.org/isni/000000012095570X": ["http://www.isni.org/0000%200001%202095%20570X"],
    "https://orcid.org/0000-0002-1825-0097": ["http://orcid.org/0000-0002-1825-0097/"],
    "https://iconclass.org/25F23(LION)": ["http://iconclass.org/en/25F23(LION)"],
}


@pytest.mark.parametrize(("iri", "spellings"), SPELLINGS.items())
def test_every_spelling_gives_the_authoritys_own(iri, spellings):
    assert {canonical(written) for written in [iri, *spellings]} == {iri}


@pytest.mark.parametrize(
    "written",
    [
        "Q42",
        "https://www.wikidata.org/wiki/Property:P31",
        "https://www.wikidata.org/entity/Q42x",
        "https://wikidata.org.example.org/entity/Q42",
        "https://example.org/www.wikidata.org/entity/Q42",
        "https://www.geonames.org/search.html?q=792680",
        "https://viaf.org/viaf/sourceID/LC%7Cn79022935",
        "http://id.loc.gov/vocabulary/relators/aut",
        "https://d-nb.info/1012345678",
    ],
)
def test_anything_else_is_not_an_authority(written):
    assert canonical(written) is None
