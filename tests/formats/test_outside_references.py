"""A document cannot make us read another file, or fill the memory."""

import json

import pytest

from muniment.kg.namespaces import PREFIXES
from support.records import edm, text


@pytest.mark.parametrize(
    ("content", "declaration"),
    [
        ("private", '<!ENTITY e SYSTEM "{}">'),
        ('<!ENTITY e "private">', '<!ENTITY % outside SYSTEM "{}"> %outside;'),
    ],
    ids=["general", "parameter"],
)
def test_an_external_entity_is_refused(read, content, declaration):
    doctype = f"<!DOCTYPE r [{declaration.format(read.file(content).as_uri())}]>"
    [finding] = read.findings(doctype + edm(text("dc:subject", "&e;")))
    assert finding.rule == "unreadable"
    assert "never read" in finding.message


def test_an_external_dtd_is_not_read(read):
    dtd = read.file('<!ENTITY e "private">').as_uri()
    document = f'<!DOCTYPE r SYSTEM "{dtd}">' + edm(text("dc:subject", "caf&eacute; &e;"))
    assert read.values(document, "dc:subject") == ["café &e;"]


def test_entities_that_multiply_are_refused(read):
    levels = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(7))
    document = f'<!DOCTYPE r [<!ENTITY e0 "0123456789">{levels}]>' + edm(text("dc:subject", "&e7;"))
    [finding] = read.findings(document)
    assert "cannot be expanded safely" in finding.message


@pytest.mark.parametrize("imported", [False, True])
def test_a_json_ld_context_is_never_fetched(read, imported):
    address = read.file(json.dumps({"@context": PREFIXES})).as_uri()
    context = {"@import": address} if imported else address
    [finding] = read.findings(json.dumps({"@context": context, "@type": "edm:ProvidedCHO"}))
    assert "never fetched" in finding.message
