"""Forms that clients send beyond the samples, and answers that would grow too large."""

import json

import pytest

from muniment.kg.annotations import finding, model, stored
from muniment.kg.annotations.model.checking import MOST_DEPTH
from muniment.kg.journal.database import Journal
from support.annotating import OA, annotation_site, note
from support.w3c_assertions import failed_musts

PAGE = "https://example.org/page"
BOX = {"type": "FragmentSelector", "value": "xywh=1,2,3,4"}
TEXT = {"type": "TextualBody", "value": "a"}
RANGE = {"type": "RangeSelector", "startSelector": BOX, "endSelector": BOX}
ENDS = {"startContainer": "/p[1]", "startOffset": 0, "endContainer": "/p[2]", "endOffset": 3}
STATE = {"type": "TimeState", "sourceDate": "2020-01-01T00:00:00Z"}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with annotation_site(tmp_path_factory.mktemp("wild"), annotation_page_size=3) as site:
        yield site


def selecting(selector):
    return {"target": {"source": PAGE, "selector": selector}}


def choice(*items):
    return {"type": "Choice", "items": list(items)}


@pytest.mark.parametrize(
    "said",
    [
        {"target": {"id": PAGE, "purpose": "tagging"}},
        {"target": choice({"id": PAGE, "purpose": "tagging"})},
        {"target": {"source": {"@id": f"{PAGE} 1.jpg"}}},
        {"target": {"source": PAGE, "state": STATE | {"cached": [PAGE]}}},
        {"body": choice(PAGE) | {"id": f"{PAGE}/choice"}},
        {"body": choice(TEXT | {"id": PAGE})},
        {"body": {"@id": PAGE}},
        {"body": [{"id": "0b1c-22", "purpose": "highlighting"}]},
        {"body": {"type": "FeatureCollection", "features": []}},
        selecting(BOX | {"type": ["oa:FragmentSelector"]}),
        selecting({"@type": "FragmentSelector", "value": "t=1"}),
        selecting({"type": "SvgSelector", "id": "shape-1", "value": "<svg/>"}),
        selecting({"type": "RangeSelector"} | ENDS),
    ],
)
def test_it_is_made_to_conform(said, corpus):
    sent = note(id=f"{PAGE}/note") | said
    kept = model.checked(sent)
    assert failed_musts(corpus, sent) and not failed_musts(corpus, kept)
    assert json.dumps(model.checked(kept)) == json.dumps(kept)


@pytest.mark.parametrize(
    ("said", "rule"),
    [
        (selecting(BOX | {"type": {"id": PAGE}}), "one-type"),
        (selecting(RANGE | {"startSelector": PAGE}), "range-end-kind"),
        (selecting(RANGE | {"endSelector": TEXT}), "range-end-kind"),
        ({"target": choice(TEXT)}, "target-not-text"),
        ({"target": {"source": {"id": PAGE, "purpose": "tagging"}}}, "plain-source"),
        ({"target": {"source": PAGE, "state": STATE | {"cached": [PAGE, PAGE]}}}, "single-value"),
        ({"body": {"id": PAGE, "target": PAGE}}, "target-of-annotation"),
        ({"body": choice({"source": PAGE, "styleClass": "red"})}, "stylesheet-required"),
    ],
)
def test_what_cannot_conform_is_refused(said, rule):
    with pytest.raises(model.InvalidAnnotation) as refused:
        model.checked(note() | said)
    assert refused.value.rule == rule


def test_names_and_offsets_without_a_colon_are_understood():
    kept = model.checked(note(created="2020-01-01T01:00:00+0100", creator="A reader"))
    assert (kept["created"], kept["creator"]) == ("2020-01-01T00:00:00Z", {"name": "A reader"})


def test_a_refusal_shows_no_blank_node():
    with pytest.raises(model.InvalidAnnotation, match=r"source-iri\. Give one"):
        model.checked(note({"source": {"type": "Image"}}))


def test_a_repeated_key_is_refused(site):
    text = json.dumps(note())[:-1] + f', "target": "{PAGE}/other"}}'
    headers = site.author.headers | {"Content-Type": "application/json"}
    answer = site.client.post(site.root, content=text, headers=headers)
    assert answer.status_code == 400 and "`target`" in answer.json()["detail"]


def test_an_iri_is_found_however_it_is_escaped(site):
    spellings = [f"{PAGE}/café~", f"{PAGE}/caf%C3%A9~", f"{PAGE}/caf%c3%a9%7E"]
    posted = [site.post(note(iri) | {"body": iri})["id"] for iri in spellings]
    for iri in spellings:
        assert site.found(target=iri) == site.found(body=iri) == posted
    site.post(note(f"{PAGE}/a%2Fb"))
    assert site.found(target=f"{PAGE}/a/b") == []


def test_html_is_found_by_the_words_that_a_reader_sees(site):
    iri = site.post(note(text="<p>A <strong>sch</strong>ooner</p><p>caf&eacute;</p>"))["id"]
    assert site.found(text="schooner café") == [iri]
    assert site.found(text="strong") == []


def test_the_deepest_annotation_can_be_exported_and_imported(site):
    nested = []
    for _ in range(MOST_DEPTH - 2):
        nested = [nested]
    container, _ = site.container()
    assert site.send("POST", container, note(extra=[nested]), site.author).status_code == 413
    site.post(note(extra=nested), container)
    exported = site.get(container, site.author).json()
    assert site.send("POST", "/api/annotations/import", exported, site.author).json()["created"]


def test_rarer_headers_and_methods(site):
    iri = site.post(note())["id"]
    assert site.send("PUT", iri, note(), site.author, If_None_Match="*").status_code == 412
    unquoted = f"return=representation; include={OA}PreferContainedIRIs"
    assert isinstance(site.get(site.root, Prefer=unquoted).json()["first"]["items"][0], str)
    refused = site.send("PATCH", site.root, {}, site.author)
    assert (refused.status_code, refused.headers["Allow"]) == (405, "GET, HEAD, OPTIONS, POST")


def test_large_annotations_come_in_parts_and_none_is_missed(site, monkeypatch, corpus):
    monkeypatch.setattr(stored, "MOST_BYTES", 25_000)
    container, _ = site.container(public=True)
    target = site.new_target()
    sizes = (10_000, 10_000, 10_000, 30_000, 10_000, 10_000)
    posted = [site.post(note(target, "x" * size), container)["id"] for size in sizes]

    def follow(url, link):
        page = site.get(url).json()
        return [page, *(follow(page[link], link) if link in page else ())]

    collection = site.get(container).json()
    pages = follow(collection["first"]["id"], "next")
    assert [(page["startIndex"], len(page["items"])) for page in pages] == [
        *((0, 2), (2, 1), (3, 1), (4, 2))
    ]
    assert follow(collection["last"], "prev") == pages[::-1]
    assert failed_musts(corpus, pages[1], "page") == []
    for some in (pages, follow(f"{site.root}?target={target}", "next")):
        assert len(some) == 4 and [each["id"] for p in some for each in p["items"]] == posted
    assert site.get(pages[0]["id"] + "&part=2").status_code == 404
    exported = site.get(f"/api/annotations/export?target={target}").json()
    assert [each["id"] for each in exported["items"]] == posted
    with Journal(site.settings.data) as journal:
        assert len(finding.find(journal, finding.Query(targets=[target]), site.url)) == 2

    for iri in posted:
        site.send("PUT", f"/api/feedback/flag?annotation={iri}", {}, site.reader)
    queue = site.get("/api/moderation/flags", site.curator).json()
    rest = site.get(queue["next"], site.curator).json()
    assert [each["annotation"]["id"] for each in queue["items"] + rest["items"]] == posted[:3]
