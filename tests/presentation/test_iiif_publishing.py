"""Manifests, collections and record pages, as viewers and search engines get them."""

import json

import httpx
import iiif_prezi3
import pytest
from lxml import html

from muniment import Muniment
from muniment.api.presentation import annotating, collections, finding, manifests, schema_org
from muniment.api.presentation.record import Record
from muniment.kg.journal import datasets, records
from muniment.kg.journal.database import Journal
from muniment.kg.settings import Settings
from support.records import CC_BY, PAGE, PICTURE, Reader, described, link, rdf, resource, text
from support.serving import serving

FILES = "https://museum.example/media"
SERVICE = "https://museum.example/iiif/p2"
SCAN = f"{SERVICE}/full/max/0/default.jpg"
DURER = "http://www.wikidata.org/entity/Q5580"
# Ingest takes out the commonest tags and entities, and leaves these.
MARKUP = "</script><svg onload=alert(1)> R&unknown;"
ESCAPED = MARKUP.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def showing(id, url, kind, more="", cho=""):
    without = "edm:type edm:isShownBy dc:type"
    return described(text("edm:type", kind) + cho, link("edm:isShownBy", url) + more, without, id)


def file(url, **said):
    return resource("edm:WebResource", url, *(text(f"ebucore:{k}", v) for k, v in said.items()))


RECORDS = rdf(
    described(
        text("dc:title", "Hafen", "de-1901")
        + text("dcterms:created", "1514")
        + link("dc:creator", "#maker"),
        id="painting",
    ),
    resource(
        "edm:Agent", "#maker", text("skos:prefLabel", "Albrecht Dürer"), link("owl:sameAs", DURER)
    ),
    showing(
        "book",
        f"{FILES}/p1.jpg",
        "TEXT",
        "".join(link("edm:hasView", url) for url in (f"{FILES}/đ3.jpg", SCAN, f"{FILES}/all.pdf")),
        text("dc:type", "Bücher"),
    ),
    file(f"{FILES}/p1.jpg", width=600, height=800),
    resource("edm:WebResource", f"{FILES}/đ3.jpg", link("edm:isNextInSequence", SCAN)),
    resource(
        "edm:WebResource",
        SCAN,
        link("edm:isNextInSequence", f"{FILES}/p1.jpg"),
        link("svcs:has_service", SERVICE),
    ),
    resource(
        "svcs:Service",
        SERVICE,
        link("dcterms:conformsTo", "http://iiif.io/api/image"),
        link("doap:implements", "http://iiif.io/api/image/3/level2.json"),
    ),
    showing("photo", f"{FILES}/get?id=7", "IMAGE", cho=text("dc:type", "Photographs")),
    showing("song", f"{FILES}/song.mp3", "SOUND"),
    file(f"{FILES}/song.mp3", duration=61500),
    showing("film", f"{FILES}/film.mp4", "VIDEO"),
    showing("hosted", "https://vimeo.com/1", "VIDEO", link("edm:object", PICTURE)),
    showing("report", f"{FILES}/report.pdf", "TEXT"),
    showing("archive", f"{FILES}/all.zip", "TEXT"),
    described(without="edm:isShownBy", id="bare"),
    described("", link("edm:isShownBy", "javascript:alert(1)"), "edm:isShownBy", "script"),
    described(
        "".join(text(name, ESCAPED) for name in ("dc:title", "dc:description", "dc:subject")),
        text("dc:rights", ESCAPED) + link("edm:rights", "https://museum.example/terms"),
        "dc:title edm:rights",
        "markup",
    ),
    described("", link("edm:rights", "#licence"), "edm:rights", "licensed"),
    resource("cc:License", "#licence", link("odrl:inheritFrom", CC_BY)),
)
WITH_MEDIA = "painting book photo song film hosted report archive markup licensed".split()  # noqa: SIM905


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    folder = tmp_path_factory.mktemp("publishing")
    (folder / "records.xml").write_text(RECORDS)
    Muniment(folder / "data").ingest(folder / "records.xml", "art")
    return folder / "data"


@pytest.fixture(scope="module")
def web(data):
    with serving(Settings(data=data)) as url, httpx.Client(base_url=url) as client:
        yield client


def manifest(web, id):
    return web.get(f"/iiif/item/art/{id}/manifest").raise_for_status().json()


def bodies(found):
    return [one["body"] for canvas in found["items"] for one in canvas["items"][0]["items"]]


def embedded(web, id):
    page = html.fromstring(web.get(f"/item/art/{id}.html").text)
    [script] = page.xpath("//script[not(@src)]")
    return json.loads(script.text)


def ids_in(value):
    if isinstance(value, dict):
        yield from [value["id"]] if "id" in value else []
        value = list(value.values())
    for inner in value if isinstance(value, list) else ():
        yield from ids_in(inner)


def test_the_collections_lead_to_a_valid_manifest_for_each_record_with_media(web):
    top = web.get("/iiif/", follow_redirects=True).json()
    [dataset] = [web.get(member["id"]).json() for member in top["items"]]
    found = [web.get(member["id"]).json() for member in dataset["items"]]
    assert sorted(one["id"].split("/")[-2] for one in found) == sorted(WITH_MEDIA)
    for collection in (top, dataset):
        iiif_prezi3.Collection(**collection)
    for one in found:
        assert iiif_prezi3.Manifest(**one).items


def test_every_iri_of_ours_resolves(web):
    own = {iri for iri in ids_in(manifest(web, "book")) if iri.startswith(str(web.base_url))}
    assert len(own) > 12
    for iri in own:
        answer = web.get(iri).raise_for_status()
        assert "/iiif/" not in iri or answer.json()["id"] == iri.partition("#")[0]


def test_images_are_in_sequence_with_their_sizes_and_services(web):
    book = manifest(web, "book")
    first, second, third = bodies(book)
    assert (first["width"], first["height"], book["items"][0]["height"]) == (600, 800, 800)
    assert second["service"] == [{"id": SERVICE, "type": "ImageService3", "profile": "level2"}]
    assert third == {"id": f"{FILES}/%C4%913.jpg", "type": "Image", "format": "image/jpeg"}
    assert [(one["id"], one["format"]) for one in book["rendering"]] == [
        (f"{FILES}/all.pdf", "application/pdf")
    ]


@pytest.mark.parametrize(
    ("id", "painted", "offered"),
    [
        ("photo", ["Image"], []),
        ("song", ["Sound"], []),
        ("film", ["Video"], []),
        ("hosted", ["Image"], ["https://vimeo.com/1"]),
        ("report", ["Text"], [f"{FILES}/report.pdf"]),
        ("archive", [], [f"{FILES}/all.zip"]),
    ],
)
def test_what_a_viewer_cannot_show_is_offered_as_a_link(web, id, painted, offered):
    found = manifest(web, id)
    assert [body["type"] for body in bodies(found)] == painted
    assert [one["id"] for one in found.get("rendering", [])] == offered


def test_a_sound_has_a_length_and_no_size(web):
    [canvas] = manifest(web, "song")["items"]
    assert canvas["duration"] == 61.5 and "width" not in canvas


def test_the_description(web):
    found = manifest(web, "painting")
    assert found["label"] == {"none": ["Harbour at dusk"], "de": ["Hafen"]}
    creator = {"label": {"en": ["Creator"]}, "value": {"none": ["Albrecht Dürer"]}}
    assert creator in found["metadata"]
    assert found["requiredStatement"]["value"] == {"none": ["Town Museum"]}
    assert [one["label"]["none"] for one in found["provider"]] == [
        ["Town Museum"],
        ["Regional Hub"],
    ]
    assert (found["homepage"][0]["id"], found["thumbnail"][0]["id"]) == (PAGE, PICTURE)
    assert "edm:ProvidedCHO" in web.get(found["seeAlso"][0]["id"]).text


def test_rights_has_only_what_iiif_allows_and_other_terms_are_stated(web):
    assert manifest(web, "painting")["rights"] == manifest(web, "licensed")["rights"] == CC_BY
    other = manifest(web, "markup")
    assert "rights" not in other
    assert "https://museum.example/terms" in other["requiredStatement"]["value"]["none"]


def test_text_is_never_markup(web):
    found = manifest(web, "markup")
    assert "<svg" not in json.dumps(found)
    [label], [summary] = found["label"]["none"], found["summary"]["none"]
    assert label.replace("\u2060", "") == html.fromstring(summary).text == MARKUP
    assert embedded(web, "markup")["name"] == MARKUP


@pytest.mark.parametrize(
    "path",
    [
        *(f"/iiif/item/art/{id}/manifest" for id in ("bare", "script", "unknown")),
        *("/iiif/item/art/book/canvas/0", "/iiif/collection/other", "/iiif/collection/art/2"),
        *("/iiif/activity/0", f"/iiif/activity/{10**30}", f"/sitemap.art.{10**30}.xml"),
        "/sitemap.other.xml",
    ],
)
def test_what_never_was_is_not_found(web, path):
    answer = web.get(path)
    assert (answer.status_code, answer.headers["content-type"]) == (404, "application/problem+json")


def test_viewers_on_other_sites_may_read_and_revalidate(web):
    answer = web.get("/iiif/item/art/book/manifest", headers={"Origin": "https://viewer.example"})
    assert answer.headers["access-control-allow-origin"] == "*"
    assert answer.headers["content-type"] == manifests.MEDIA_TYPE
    assert web.get(answer.url, headers={"If-None-Match": answer.headers["etag"]}).status_code == 304


def test_any_records_make_a_collection(data):
    items = ["/item/art/song", "/item/art/bare", "/entity/agent/x", "/item/art/book"]
    with Journal(data) as journal:
        found = collections.of_items(journal, "https://hub.example/kg", "/mine", "Mine", items)
    assert [member.id for member in iiif_prezi3.Collection(**found).items] == [
        f"https://hub.example/kg/iiif/item/art/{id}/manifest" for id in ("song", "book")
    ]


def test_annotations_go_where_a_viewer_draws_them(data):
    with Journal(data) as journal:
        record = finding.record_with_media(journal, "https://hub.example", "art", "book")
    book = manifests.manifest(record)
    measured, unmeasured, last = (canvas["id"] for canvas in book["items"])
    region = {"type": "FragmentSelector", "value": "xywh=percent:10,10,50,50"}
    targets = [
        record.cho.id,
        f"{FILES}/all.pdf",
        {"source": f"{FILES}/p1.jpg", "selector": region},
        f"{SCAN}#xywh=1,2,3,4",
        f"{last}#xywh=1,2,3,4",
        "https://elsewhere.example/",
    ]
    notes = [
        {"id": f"https://hub.example/annotations/{n}", "bodyValue": MARKUP, "target": target}
        for n, target in enumerate(targets)
    ]
    annotating.attach(record, book, annotating.places(record, book), notes)
    pages = [place["annotations"][0] for place in (book, *book["items"])]
    assert [[note["target"] for note in page["items"]] for page in pages] == [
        [book["id"], book["id"]],
        [f"{measured}#xywh=60,80,300,400"],
        [unmeasured],
        [f"{last}#xywh=1,2,3,4"],
    ]
    assert html.fromstring(pages[0]["items"][0]["body"]["value"]).text == MARKUP
    assert all(finding.part_of(book, page["id"])["items"] == page["items"] for page in pages)
    assert iiif_prezi3.Manifest(**book).annotations


def test_schema_org_types(web):
    found = [embedded(web, id)["@type"] for id in ("painting", "book", "photo", "song", "film")]
    assert found == ["Painting", "Book", "Photograph", "AudioObject", "VideoObject"]


def test_our_reader_reads_a_page_back(web, muniment, tmp_path):
    assert embedded(web, "painting")["creator"]["sameAs"] == [DURER]
    triples = Reader(muniment, tmp_path).triples(web.get("/item/art/painting.html").text)
    assert {(name, value) for _, name, value in triples} >= {
        ("dc:title", "Harbour at dusk"),
        ("dc:title", "Hafen@de-1901"),
        ("dcterms:created", "1514"),
        ("skos:prefLabel", "Albrecht Dürer"),
        ("owl:sameAs", f"<{DURER}>"),
        ("edm:type", "IMAGE"),
        ("edm:isShownBy", f"<{PICTURE}>"),
        ("edm:rights", f"<{CC_BY}>"),
        ("edm:dataProvider", "Town Museum"),
    }


@pytest.mark.parametrize("path", ["/", "/dataset/art", "/item/art/painting", "/item/art/bare"])
def test_the_links_of_a_page_work(web, path):
    page = html.fromstring(web.get(path, headers={"Accept": "text/html"}).text)
    own = {href for href in page.xpath("//@href") if href.startswith("/")}
    assert len(own) > 4
    assert {href for href in own if web.get(href, follow_redirects=True).is_error} == set()


def test_real_records_give_valid_manifests(corpus, muniment, settings):
    sources = ["iiif/cookbook", "iiif/bodleian", "edm/internal/singles.zip"]
    sources += [f"edm/external/{name}.zip" for name in ("singles", "sandbox-mixed", "kassel")]
    for number, source in enumerate(sources):
        muniment.ingest(corpus / source, f"real-{number}")
    with Journal(settings.data) as journal:
        stored = [
            one for name in datasets.names(journal) for one in records.published(journal, name)
        ]
    shown = [Record(one.lines, settings.base_url) for one in stored]
    assert len(shown) > 60
    for record in shown:
        assert schema_org.describe(record)["name"]
        assert not record.media_links or iiif_prezi3.Manifest(**manifests.manifest(record)).items
