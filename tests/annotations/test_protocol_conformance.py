"""The Web Annotation Protocol, over HTTPS, in the public container and in a private one."""

import csv
import json
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from rdflib import RDF, Graph, Namespace, URIRef

from support.annotating import ANNO, CONTEXT, LDP, OA, annotation_site, note
from support.w3c_assertions import failed_musts

AS = Namespace("http://www.w3.org/ns/activitystreams#")
RULES = f'<http://www.w3.org/TR/annotation-protocol/>; rel="{LDP}constrainedBy"'
MINIMAL, IRIS = f"{LDP}PreferMinimalContainer", f"{OA}PreferContainedIRIs"
DESCRIPTIONS = f"{OA}PreferContainedDescriptions"
CANONICAL = "urn:uuid:5f0d3b1c-7a44-4d0e-9a57-0c1f2e3d4b5a"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with annotation_site(tmp_path_factory.mktemp("protocol"), annotation_page_size=3) as site:
        site.client.headers.update(site.author.headers)
        yield site


@pytest.fixture(scope="module", params=["public", "private"])
def container(request, site):
    url = site.root if request.param == "public" else site.container()[0]
    for number in range(7):
        site.post(note(text=f"Note {number}"), url)
    return url


def prefer(*iris):
    return f'return=representation;include="{" ".join(iris)}"'


def test_the_checks_of_the_w3c_server_suite(site, container):
    """Numbered as the suite numbers them, from 1. Its published runs count 45 of the 46."""
    whole, one = site.get(container), site.get(site.post(note(), container)["id"])
    described = whole.json()
    first, last = site.get(described["first"]["id"]).json(), site.get(described["last"]).json()
    posted = site.send("POST", container, note(canonical=CANONICAL))
    iri = posted.json()["id"]
    put = site.send("PUT", iri, note("https://example.org/other"), If_Match=posted.headers["ETag"])
    deleted = site.send("DELETE", iri, If_Match=put.headers["ETag"])
    again = site.send("POST", container, note(canonical=CANONICAL))
    minimal = site.get(container, Prefer=prefer(MINIMAL))
    checks = [
        container.endswith("/"),
        *(method in whole.headers["Allow"] for method in ("GET", "HEAD", "OPTIONS")),
        "Content-Type" in whole.headers,
        whole.headers["Content-Type"] == ANNO,
        "BasicContainer" in described["type"],
        "AnnotationCollection" in described["type"],
        "Link" in whole.headers,
        f'<{LDP}BasicContainer>; rel="type"' in whole.headers["Link"],
        RULES in whole.headers["Link"],
        "ETag" in whole.headers,
        "Accept" in whole.headers["Vary"],
        *(site.send(method, container).status_code == 200 for method in ("HEAD", "OPTIONS")),
        "Content-Location" in whole.headers,
        whole.headers["Content-Location"] == described["id"],
        first["partOf"]["id"] == described["id"],
        "next" in first,
        "prev" in last,
        *(method in one.headers["Allow"] for method in ("GET", "HEAD", "OPTIONS")),
        one.headers["Content-Type"] == ANNO,
        f'<{LDP}Resource>; rel="type"' in one.headers["Link"],
        "ETag" in one.headers,
        "Accept" in one.headers["Vary"],
        *(site.send(method, one.url).status_code == 200 for method in ("HEAD", "OPTIONS")),
        posted.status_code == 201,
        "id" in posted.json(),
        iri.startswith(container),
        iri == posted.headers["Location"],
        put.json()["target"] == "https://example.org/other",
        deleted.status_code == 204,
        again.json()["canonical"] == CANONICAL,
        again.status_code == 201,
        container.startswith("https:"),
        all(item["type"] == "Annotation" for item in first["items"]),
        *(key in minimal.json() for key in ("total", "first", "last")),
        '"items"' not in minimal.text,
        "contains" not in minimal.text,
        "Prefer" in minimal.headers["Vary"],
        "Prefer" not in minimal.headers,
    ]
    assert len(checks) == 46
    assert [number for number, passed in enumerate(checks, 1) if not passed] == []


@pytest.mark.parametrize(
    ("preferred", "kind"),
    [((), dict), ((DESCRIPTIONS,), dict), ((IRIS,), str), ((IRIS, MINIMAL), str)],
)
def test_pages_keep_the_view_and_hold_each_annotation_once(site, container, preferred, kind):
    whole = site.get(container, Prefer=prefer(*preferred)).json()
    assert whole["id"] == f"{container}?iris={int(kind is str)}"
    assert whole["@context"] == [CONTEXT, "http://www.w3.org/ns/ldp.jsonld"]
    assert isinstance(whole["first"], str if MINIMAL in preferred else dict)
    page = site.get(whole["first"]).json() if MINIMAL in preferred else whole["first"]
    items, previous = [], None
    while True:
        assert (page["startIndex"], page.get("prev")) == (len(items), previous)
        assert page["partOf"] == {key: whole[key] for key in ("id", "total", "modified")}
        items += page["items"]
        if "next" not in page:
            break
        previous, page = page["id"], site.get(page["next"]).json()
    assert page["id"] == whole["last"]
    assert {type(item) for item in items} == {kind}
    assert len(set(map(str, items))) == whole["total"]


def test_every_answer_of_a_container_has_its_links(site, container):
    for status, answer in [
        (200, site.send("OPTIONS", container)),
        (304, site.get(container, If_None_Match=site.get(container).headers["ETag"])),
        (201, site.send("POST", container, note())),
        (400, site.send("POST", container, note(target=[]))),
        (400, site.get(container, Prefer=prefer(IRIS, DESCRIPTIONS))),
        (405, site.send("DELETE", container)),
        (406, site.get(container, Accept="image/png")),
        (415, site.send("POST", container, note(), Content_Type="text/css")),
        (415, site.send("POST", container, note(type="Stylesheet"))),
    ]:
        assert answer.status_code == status, answer.text
        assert RULES in answer.headers["Link"] and ANNO in answer.headers["Accept-Post"]


def test_a_slug_is_used_once_and_for_ever(site, container):
    iri = site.post(note(), container, Slug='"my_first"')["id"]
    assert iri == container + "my_first"
    total = site.get(container).json()["total"]
    assert site.send("DELETE", iri).status_code == 204
    assert site.get(container).json()["total"] == total - 1
    for method in ("GET", "PUT", "DELETE"):
        assert site.send(method, iri, note()).status_code == 410
    for slug in ("my_first", "..", "a/b?c#d", "caf%C3%A9", "x" * 5000):
        minted = site.post(note(), container, Slug=slug)["id"]
        assert minted != iri and "/" not in minted.removeprefix(container)
        assert site.get(minted).json()["id"] == minted


def test_an_id_moves_to_via_and_neither_via_nor_canonical_changes(site, container):
    old, older = "https://example.org/anno/2", "https://example.org/anno/1"
    assert "via" not in site.post(note(id="#1b2c"), container)
    assert site.post(note(id=old), container)["via"] == old
    sent = note(id=old, via=older, canonical=CANONICAL)
    made = site.post(sent, container)
    assert made["via"] == [older, old]
    for change in ({"via": old}, {"canonical": "urn:x:other"}, {"id": "urn:x:other"}):
        assert site.send("PUT", made["id"], made | change).status_code == 409
    for same in (made, sent, note()):
        kept = site.send("PUT", made["id"], same).json()
        assert (kept["id"], kept["via"], kept["canonical"]) == (made["id"], [older, old], CANONICAL)


def test_a_stale_etag_changes_nothing(site, container):
    iri, other = (site.post(note(), container)["id"] for _ in range(2))
    tag = site.get(iri, Accept="text/turtle").headers["ETag"]
    assert site.get(iri, If_None_Match=tag).status_code == 200
    assert site.get(iri, If_None_Match=tag, Accept="text/turtle").status_code == 304
    assert site.send("PUT", other, note(), If_Match=tag).status_code == 412
    assert site.send("PUT", iri, note(text="Second"), If_Match=tag).status_code == 200
    assert site.send("PUT", iri, note(text="Third"), If_Match=tag).status_code == 412
    assert site.send("DELETE", iri, If_Match=tag).status_code == 412
    assert site.send("PUT", iri, note(text="Third"), Accept="image/png").status_code == 406
    assert site.get(iri).json()["body"]["value"] == "Second"


def test_of_two_puts_with_one_etag_exactly_one_wins(site):
    iri, together = site.post(note())["id"], Barrier(2)

    def put(text, tag):
        together.wait()
        return site.send("PUT", iri, note(text=text), If_Match=tag).status_code

    with ThreadPoolExecutor(2) as pool:
        for _ in range(15):
            tag = site.get(iri).headers["ETag"]
            outcome = dict(zip(pool.map(put, "AB", [tag] * 2), "AB", strict=True))
            assert set(outcome) == {200, 412}
            assert site.get(iri).json()["body"]["value"] == outcome[200]


def test_turtle(site, container):
    def graph(method, url, document=None):
        answer = site.send(method, url, document, Accept="text/turtle")
        assert answer.headers["Content-Type"].startswith("text/turtle")
        return Graph().parse(data=answer.text, format="turtle")

    iri = site.post(note(), container)["id"]
    said = (URIRef(iri), URIRef(f"{OA}hasTarget"), URIRef("https://example.org/new"))
    assert said in graph("PUT", iri, note("https://example.org/new"))
    assert said in graph("GET", iri)
    whole, name = graph("GET", container), URIRef(f"{container}?iris=0")
    assert (name, RDF.type, URIRef(f"{LDP}BasicContainer")) in whole
    listed = whole.items(whole.value(whole.value(name, AS.first), AS["items"]))
    assert list(map(str, listed)) == [i["id"] for i in site.get(name).json()["first"]["items"]]


def test_a_browser_may_call_from_another_site(site, container):
    asking = {"Origin": "https://viewer.example", "Access_Control_Request_Method": "PUT"}
    allowed = site.send("OPTIONS", container, **asking).headers["Access-Control-Allow-Headers"]
    assert {"Content-Type", "Prefer", "If-Match", "Slug"} <= set(allowed.split(", "))
    exposed = site.get(container).headers["Access-Control-Expose-Headers"].split(", ")
    assert {"ETag", "Allow", "Vary", "Link", "Location", "Content-Location"} <= set(exposed)


def test_listings_pass_the_w3c_assertions(site, container, corpus):
    for preferred in (MINIMAL, IRIS, DESCRIPTIONS):
        whole = site.get(container, Prefer=prefer(preferred)).json()
        assert failed_musts(corpus, whole, "collection") == []
        assert failed_musts(corpus, site.get(whole["last"]).json(), "page") == []
    for url in (f"{container}?text=note", f"{container}?text=none", "/api/annotations/export"):
        assert failed_musts(corpus, site.get(url).json(), "page") == []


def test_each_sample_gets_its_answer_and_is_served_conforming(site, corpus):
    folder, wrong = corpus / "annotations", {}
    statuses = {"accept": {201}, "reject": {400, 415}, "either": {201, 400, 415}}
    with (folder / "expected.tsv").open(encoding="utf-8") as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    for row in rows:
        sent = (folder / row["file"]).read_bytes()
        answer = site.client.post(site.root, content=sent, headers={"Content-Type": ANNO})
        # Pages and collections have no advice, and are no annotations.
        if answer.status_code not in statuses.get(row["on_post"], {415}):
            wrong[row["file"]] = answer.text
        elif answer.status_code == 201:
            served = site.get(answer.headers["Location"]).json()
            keys = [key for key in json.loads(sent) if key in served and key != "@context"]
            if failed := failed_musts(corpus, served) or keys != [k for k in served if k in keys]:
                wrong[row["file"]] = failed
            Graph().parse(data=site.get(served["id"], Accept="text/turtle").text, format="turtle")
    assert len(rows) > 150 and wrong == {}
