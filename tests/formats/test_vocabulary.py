"""The closure of the EDM hierarchy makes a question about any kind of something one pattern."""

import pytest

from muniment.kg.namespaces import PREFIXES
from support.records import edm, link, resource, text

PROLOGUE = "".join(f"PREFIX {prefix}: <{iri}> " for prefix, iri in PREFIXES.items())
FIELDS = {
    "dc:date": "1900",
    "dcterms:created": "1901",
    "dcterms:issued": "1902",
    "dc:creator": "maker",
    "dc:publisher": "press",
    "edm:currentLocation": "depot",
}


@pytest.fixture
def ask(read, muniment):
    fields = "".join(map(text, FIELDS, FIELDS.values())) + link("dc:subject", "urn:c")
    source = read.file(edm(fields, rest=resource("skos:Concept", "urn:c")))
    muniment.ingest(source, "one", linking=False)
    return lambda pattern: sorted(
        str(row[0]) for row in muniment.query(f"{PROLOGUE} SELECT ?v {{ {pattern} }}")
    )


def test_one_pattern_finds_everything_below_a_term_at_any_depth(ask):
    below = "?item a edm:ProvidedCHO ; ?p ?v . ?p rdfs:subPropertyOf"
    assert ask(f"{below} dc:date") == ["1900", "1901", "1902"]
    assert ask(f"{below} prov:wasAttributedTo") == ["maker", "press"]
    assert ask(f"{below} edm:hasMet") == sorted(FIELDS.values())
    assert ask("?v a/rdfs:subClassOf edm:NonInformationResource") == ["urn:c"]
