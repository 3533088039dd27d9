import json

import pytest

from muniment.ingest.formats.schema_org import describes_a_work
from support.records import CC_BY, PAGE, PICTURE, Reader


@pytest.fixture
def read(muniment, tmp_path):
    return Reader(muniment, tmp_path)


WORK = {"@type": "Painting", "name": "Harbour é", "url": PAGE, "license": CC_BY}
SITE = [
    {
        "@type": "WebSite",
        "name": "Town Museum",
        "description": "Our site",
        "url": "https://museum.example/",
    },
    {"@type": "Organization", "name": "Town Museum", "logo": {"@id": "#logo"}},
    {
        "@type": "ImageObject",
        "@id": "#logo",
        "name": "Logo",
        "caption": "Ours",
        "width": 1,
        "height": 1,
    },
    {
        "@type": "BreadcrumbList",
        "itemListElement": [{"item": {"@type": "Collection", "name": "Art"}}],
    },
]


def json_ld(data, context="https://schema.org"):
    body = {"@graph": data} if isinstance(data, list) else data
    return json.dumps({"@context": context} | body, ensure_ascii=False)


def page(*blocks, start="<!DOCTYPE html><html>"):
    scripts = "".join(f"<script type='application/ld+json'>{block}</script>" for block in blocks)
    return f"{start}<head>{scripts}</head><body><br></body></html>"


@pytest.mark.parametrize(
    "context",
    [
        "http://schema.org/",
        "https://www.schema.org",
        "https://schema.org/docs/jsonldcontext.json",
        ["https://museum.example/context", "http://schema.org"],
        {"@vocab": "http://schema.org/"},
        {name: f"http://schema.org/{name}" for name in ("Painting", "name", "url", "license")},
    ],
)
def test_any_spelling_of_the_context_gives_the_same_record(read, context):
    assert read.triples(json_ld(WORK, context)) == read.triples(json_ld(WORK))


def test_a_work_gives_type_links_and_rights(read):
    image = {"@type": "ImageObject", "contentUrl": PICTURE, "width": 800}
    said = {(name, value) for _, name, value in read.triples(json_ld(WORK | {"image": image}))}
    assert said >= {
        ("dc:title", "Harbour é"),
        ("edm:type", "IMAGE"),
        ("edm:isShownAt", f"<{PAGE}>"),
        ("edm:isShownBy", f"<{PICTURE}>"),
        ("ebucore:width", "800"),
        ("edm:rights", f"<{CC_BY}>"),
    }


def test_references_and_roles_are_followed(read):
    person = "https://authority.example/1"
    role = {"@type": "Role", "roleName": "engraver", "contributor": {"@id": "#master"}}
    master = {"@id": "#master", "name": "Harbour Master", "birthDate": "1600", "sameAs": person}
    triples = read.triples(json_ld([master, WORK | {"contributor": {"@list": [role]}}]))
    said = {(name, value) for _, name, value in triples}
    assert said >= {("dc:contributor", f"<{person}>"), ("marcrel:egr", f"<{person}>")}
    assert (f"<{person}>", "rdaGr2:dateOfBirth", "1600") in triples


def test_a_list_gives_each_work(read):
    works = [WORK | {"url": f"{PAGE}{n}"} for n in (1, 2)]
    listed = json_ld({"@type": "ItemList", "itemListElement": [{"item": work} for work in works]})
    for document in (listed, f"[{', '.join(map(json_ld, works))}]"):
        assert [judgement.id for judgement in read.judge(document)] == [f"{PAGE}1", f"{PAGE}2"]


def test_what_is_not_mapped_is_named(read):
    findings = read.findings(json_ld(WORK | {"award": "First", "offers": {"price": 1}}))
    [finding] = [found for found in findings if found.rule == "not-mapped"]
    assert "award, offers" in finding.message


@pytest.mark.parametrize(
    "document",
    [
        '@prefix s: <http://schema.org/> . <urn:a:1> a s:Book ; s:name "Tides"@en .',
        '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="https://schema.org/">'
        '<Book rdf:about="urn:a:1"><name xml:lang="en">Tides</name></Book></rdf:RDF>',
    ],
)
def test_other_rdf_syntaxes_are_read(read, document):
    assert read.values(document, "dc:title") == ["Tides@en"]


@pytest.mark.parametrize(
    "html",
    [
        page(json_ld(SITE), json_ld(WORK)).encode(),
        page("{broken", json_ld(WORK), start="<!-- cached --><html>").encode(),
        page(f"//<![CDATA[\n{json_ld(WORK)[:-1]},}}\n//]]>").encode(),
        page(json_ld(WORK), start='<html><meta charset="macintosh">').encode("mac-roman"),
        page(
            json_ld([{"@type": "Book", "name": "Guide"}, {"@type": "ItemPage", "mainEntity": WORK}])
        ).encode(),
    ],
    ids=["site", "broken-block", "cdata", "charset", "main-entity"],
)
def test_a_page_gives_its_main_work(read, html):
    assert describes_a_work(html)
    assert read.values(html, "dc:title") == ["Harbour é"]


def test_a_page_without_a_work_says_what_it_has(read):
    assert not describes_a_work(page(json_ld(SITE)).encode())
    [finding] = read.findings(page(json_ld(SITE)))
    assert "no work (it has: WebSite, Organization" in finding.message


def test_only_pages_with_a_work_count_in_a_folder(muniment, tmp_path):
    (folder := tmp_path / "site").mkdir()
    (folder / "index.html").write_text(page(json_ld(SITE)), "utf-8")
    (folder / "work.html").write_text(page(json_ld(WORK)), "utf-8")
    assert [judgement.id for judgement in muniment.validate(folder)] == [PAGE]
