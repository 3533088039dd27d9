"""What the service adds to the protocol: finding, versions, privacy, batches and manifests."""

from datetime import UTC, datetime

import pytest

from muniment.kg.annotations import writing
from muniment.kg.journal import changes
from muniment.kg.journal.database import Journal
from support.annotating import CONTEXT, OA, annotation_site, note
from support.records import PICTURE


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with annotation_site(tmp_path_factory.mktemp("service"), annotation_page_size=3) as site:
        yield site


@pytest.fixture(scope="module")
def item(site):
    return site.ingest_record()


def test_a_target_is_found_in_every_form_on_one_page(site):
    page, region = site.new_target(), {"type": "FragmentSelector", "value": "xywh=1,2,3,4"}
    forms = [
        page,
        f"{page}#xywh=1,2,3,4",
        {"id": page, "type": "Image"},
        {"source": page, "selector": region},
        {"source": {"id": page, "type": "Canvas"}, "selector": region},
        [site.new_target(), page, f"{page}#t=5"],
    ]
    posted = [site.post(note(form))["id"] for form in forms]
    site.post(note(f"{page}0"))
    assert site.found(target=page) == site.found(target=f"{page}#xywh=9,9,9,9") == posted
    elsewhere = site.new_target()
    site.send("PUT", posted[0], note(elsewhere), site.author)
    assert (site.found(target=page), site.found(target=elsewhere)) == (posted[1:], posted[:1])


def test_filters_combine(site):
    page, concept = site.new_target(), "https://example.org/concept/ship"
    tag = site.post(note(page, body=concept, motivation="tagging"))["id"]
    remark = site.post(note(page, "Dürer's <Rhinoceros>", motivation="commenting"), by=site.reader)
    remark, today = remark["id"], datetime.now(UTC).date().isoformat()
    for filters, expected in [
        ({"body": concept}, [tag]),
        ({"text": "rhinoceros DURER"}, [remark]),
        ({"text": "rhinoceros horse"}, []),
        ({"text": '"*'}, []),
        ({"creator": "reader"}, [remark]),
        ({"creator": [f"{site.url}/user/author", "reader"]}, [tag, remark]),
        ({"creator": "nobody"}, []),
        ({"motivation": f"{OA}tagging"}, [tag]),
        ({"motivation": "tagging", "creator": "reader"}, []),
        ({"since": "2001-01-01T00:00:00+02:00", "until": today}, [tag, remark]),
        ({"until": "2001-01-01"}, []),
        ({"modified_since": "9000-01-01"}, []),
    ]:
        assert site.found(target=page, **filters) == expected, filters
    assert site.found(text="rhinoceros") == [remark]
    for query, status in [("since=soon", 400), ("page=-1", 400), ("page=" + "9" * 30, 404)]:
        assert site.get(f"{site.root}?{query}").status_code == status
    assert site.get("/api/annotations/export?since=soon").status_code == 400


def test_the_server_sets_creator_and_time_and_keeps_claims_apart(site):
    claims = {"creator": f"{site.url}/user/curator", "created": "1999-01-01T00:00:00Z"}
    made = site.post(note(**claims))
    assert made["creator"]["id"] == f"{site.url}/user/author" and made["created"] > "2020"
    assert made["claimed"] == claims
    assert site.ask(f"<{made['id']}> ?p <{site.url}/user/author>")
    assert not site.ask(f"<{made['id']}> ?p <{site.url}/user/curator>")
    edited = site.send("PUT", made["id"], made, site.curator).json()
    assert edited == made | {"modified": edited["modified"]}


def test_earlier_versions_are_kept(site):
    iri = site.post(note(text="First"))["id"]
    assert site.send("PUT", iri, note(text="Never"), site.reader).status_code == 403
    site.send("PUT", iri, note(text="Second"), site.curator).raise_for_status()
    listed = site.get(site.get(iri).links["version-history"]["url"]).json()["items"]
    assert [each["editor"] for each in listed] == ["author", "curator"]
    assert [site.get(each["id"]).json()["body"]["value"] for each in listed] == ["First", "Second"]
    assert site.get(f"{iri}?version=3").status_code == 404
    assert site.send("DELETE", listed[0]["id"], by=site.author).status_code == 405
    site.send("DELETE", iri, by=site.author).raise_for_status()
    assert site.get(listed[0]["id"], site.reader).status_code == 410
    assert site.get(listed[0]["id"], site.author).status_code == 200


def test_a_container_says_what_it_is_even_to_a_wrong_token(site):
    refused = site.send("POST", site.root, note(), by=site.author._replace(token="wrong"))
    assert refused.status_code == 401
    assert "BasicContainer" in refused.headers["Link"]


def test_strangers_post_only_where_the_setting_allows(site, tmp_path):
    assert site.send("POST", site.root, note()).status_code == 401
    with annotation_site(tmp_path, anonymous_annotations=True) as other:
        made = other.send("POST", other.root, note(creator="https://example.org/me")).json()
        assert "creator" not in made
        assert other.send("DELETE", made["id"]).status_code == 401
        assert other.send("POST", other.container()[0], note()).status_code == 401


def places_showing(site, item, word):
    """Every way in that is open to all."""
    pages = {
        "look-up": f"{site.root}?target={item}",
        "export": "/api/annotations/export",
        "manifest": "/iiif/item/museum/one/manifest",
    }
    shown = {name for name, url in pages.items() if word in site.get(url).raise_for_status().text}
    if site.ask(f'?s ?p "{word}"'):
        shown.add("sparql")
    if site.get(f"/search?q={word}", Accept="application/json").json()["total"]:
        shown.add("search")
    return shown


EVERYWHERE = {"look-up", "export", "manifest", "sparql", "search"}


def test_private_annotations_show_nowhere_else(site, item):
    container, settings = site.container()
    with Journal(site.settings.data) as journal:
        head = changes.head(journal)
        iri = site.post(note(item, "draft"), container)["id"]
        site.send("PUT", iri, note(item, "quince", motivation="tagging"), site.author)
        site.send("DELETE", site.post(note(item), container)["id"], by=site.author)
        assert changes.head(journal) == head
    assert places_showing(site, item, "quince") == set()
    for caller in (None, site.reader, site.curator):
        for url in (iri, f"{iri}?versions=1", container, settings):
            assert site.get(url, caller).status_code == 404
        assert container not in site.get("/api/containers", caller).text
    assert site.get(container).text == site.get(f"{site.root}unheard-of/").text

    for level, status in (("READ", 403), ("WRITE", 201)):
        site.send("PUT", f"{settings}/grants/users/reader", {"level": level}, site.author)
        assert site.found(container, site.reader, target=item) == [iri]
        assert site.send("POST", container, note(), site.reader).status_code == status
    for public in (True, False, True, False):
        site.send("PATCH", settings, {"public": public}, site.author).raise_for_status()
        assert places_showing(site, item, "quince") == (EVERYWHERE if public else set())
    assert site.send("DELETE", settings, by=site.author).status_code == 409


def test_a_public_container_can_be_closed_to_posts_and_deleted(site):
    container, settings = site.container(name="exhibition", public=True, open=False)
    assert container == f"{site.root}exhibition/"
    assert site.send("POST", container, note(), site.reader).status_code == 403
    assert site.send("DELETE", settings, by=site.author).status_code == 204
    assert site.get(container).status_code == 410
    assert site.container(name="exhibition")[0] != container


def test_hiding_withdraws_an_annotation_until_it_is_shown_again(site, item):
    iri = site.post(note(item, "medlar", motivation="tagging"))["id"]
    for hidden in (True, False):
        with (
            Journal(site.settings.data) as journal,
            changes.changing(journal, interactive=True) as writer,
        ):
            writing.set_hidden(journal, writer, iri.removeprefix(site.url), hidden, site.url)
        assert site.send("PUT", iri, site.get(iri, site.author).json(), site.author).is_success
        assert places_showing(site, item, "medlar") == (set() if hidden else EVERYWHERE)
        assert site.get(iri, site.reader).status_code == (404 if hidden else 200)


def test_nodes_minted_under_an_annotation_resolve_to_their_description(site):
    source = {"id": site.new_target(), "format": "image/png"}
    iri = site.post(note({"source": source, "purpose": "tagging"}))["id"]
    assert "image/png" in site.get(iri, Accept="text/turtle").text
    query = f"SELECT DISTINCT ?node {{ <{iri}> ?p ?node . ?node ?q ?o }}"
    rows = site.client.get("/sparql", params={"query": query}).json()["results"]["bindings"]
    assert len(rows) == 2
    for node in (row["node"]["value"] for row in rows):
        assert f"<{node}>" in site.get(node, Accept="text/turtle").text


def test_a_record_points_to_the_container(site, item):
    assert site.get(item).links[f"{OA}annotationService"]["url"] == site.root


def test_a_manifest_and_its_etag_follow_the_annotations(site, item):
    url = "/iiif/item/museum/one/manifest"
    tag = site.get(url).headers["ETag"]
    iri = site.post(note(PICTURE, "A mast"))["id"]
    canvas = site.get(url, If_None_Match=tag).json()["items"][0]
    page = site.get(canvas["annotations"][0]["id"]).json()
    assert [(each["id"], each["target"]) for each in page["items"]] == [(iri, canvas["id"])]
    site.send("DELETE", iri, by=site.author)
    assert site.get(url, If_None_Match=tag).status_code == 304


def test_a_batch_is_stored_whole_or_not_at_all_and_only_once(site):
    page, container = site.new_target(), site.container(public=True)[0]
    items = [note(page, f"Note {n}", id=f"urn:x:{n}") for n in range(5)]

    def send(batch, query=""):
        return site.send("POST", f"/api/annotations/import{query}", batch, site.author)

    refused = send([*items, note([])])
    assert refused.status_code == 400 and "Annotation 6" in refused.json()["detail"]
    assert send([note(page)] * 1001).status_code == 413
    assert send({"type": "AnnotationCollection", "first": page}).status_code == 400
    assert site.found(target=page) == []
    batch = {"@context": CONTEXT, "type": "AnnotationPage", "items": items}
    created = send(batch).json()["created"]
    assert site.found(target=page) == created and len(created) == 5
    assert send(batch).json() == {"created": [], "skipped": [each["id"] for each in items]}
    exported = site.get(f"/api/annotations/export?target={page}").json()
    assert exported["items"] == [site.get(iri).json() for iri in created]
    assert send(exported).json()["skipped"] == created
    copies = send(exported, f"?container={container.split('/')[-2]}").json()["created"]
    assert site.found(container, target=page) == copies and len(copies) == 5
