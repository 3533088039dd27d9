"""A primary and its replica, both serving on loopback under one base URL."""

import re
from dataclasses import replace
from itertools import cycle
from types import SimpleNamespace

import pytest

from muniment import Muniment
from muniment.api.replicas import feed, following
from muniment.kg.journal import changes
from muniment.kg.journal.database import Journal
from muniment.kg.settings import Settings
from support.annotating import note
from support.curating import call, collection_of
from support.oai_server import OaiServer
from support.processes import wait_for
from support.records import edm
from support.replicating import Primary, await_step, client_of
from support.uploading import upload

BASE = "https://heritage.example/kg"
DURER = "<dc:creator>Dürer, Albrecht (1471-1528)</dc:creator><dc:date>c. 1500</dc:date>"
PRINTS = {f"p{n}": f"{DURER}<dc:subject>hare {n}</dc:subject>" for n in range(6)}
EVERYTHING = "SELECT * { GRAPH ?g { ?s ?p ?o } } ORDER BY ?g ?s ?p ?o"


def local(iri):
    return iri.removeprefix(BASE)


@pytest.fixture(scope="module")
def pair(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pair")
    settings = Settings(
        data=folder / "primary",
        base_url=BASE,
        query_workers=1,
        workers=1,
        oai_page_size=3,
        oai_sets={"tagged": {"search": "greyhound"}},
    )
    with pytest.MonkeyPatch.context() as patch, client_of(settings) as client:
        patch.setattr(feed, "MOST_ENTRIES", 4)
        patch.setattr(following, "POLL_SECONDS", 0.05)
        primary = Primary(settings, client)
        made = fill(primary)
        of_replica = primary.replica_settings(folder / "replica")
        with client_of(of_replica) as replica:
            await_step(replica)
            yield SimpleNamespace(primary=primary, replica=replica, settings=of_replica, **made)


def fill(primary):
    """Everything that must stay on the primary has "secret" in it."""
    item, author = f"{BASE}/item/prints/p1", primary.author
    primary.ingest("prints", PRINTS | {"p1": "<dc:subject>secret draft</dc:subject>", "gone": ""})
    primary.ingest("prints", PRINTS)
    primary.ingest("removed", {"r": "<dc:subject>secret removed</dc:subject>"})
    primary.muniment.remove("removed")
    with OaiServer() as source:
        respond = source.respond
        source.respond = lambda asked: respond(
            replace(asked, target=re.sub("key=secret-key&?", "", asked.target))
        )
        source.add("oai:test:1", edm(id="harvested"))
        source.add("oai:test:2", edm("<dc:subject>secret</dc:subject>", without="edm:type", id="h"))
        url = source.url.replace("//", "//secret-name:secret-password@") + "?key=secret-key"
        summary = primary.muniment.ingest(url, "harvested", strict=True)
        assert (summary.created, summary.held_back) == (1, 1), summary
    primary.update('INSERT DATA { GRAPH <urn:notes> { <urn:a> <urn:says> "so" } }')

    annotation = primary.post(note(item, "secret first wording"), "/annotations/")
    reworded = annotation | {"body": {"type": "TextualBody", "value": "A young hare"}}
    primary.send("PUT", local(annotation["id"]), reworded, author).raise_for_status()
    for path, body in (("vote", {"value": 1}), ("flag", {"reason": "secret reason"})):
        path = f"/api/feedback/{path}?annotation={annotation['id']}"
        primary.send("PUT", path, body, primary.reader).raise_for_status()
    private, _ = primary.container(label="secret diary")
    hidden = primary.post(note(item, "secret@mail.example"), local(private))

    own_upload = upload(primary.client, author, title="secret upload", name="secret.jpg")
    shown_upload = upload(primary.client, author, name="secret.jpg", public="true")
    members = [{"item": item, "note": "The best"}, {"item": own_upload["record"], "note": "secret"}]
    call(primary, primary.reader, "PUT", f"/likes?item={item}")
    return {
        "annotation": local(annotation["id"]),
        "private_annotation": local(hidden["id"]),
        "collection": collection_of(primary, author, members, public=True)["id"],
        "private_collection": collection_of(primary, author, [item], title="secret plan")["id"],
        "with_upload": collection_of(primary, author, [shown_upload["record"]], public=True)["id"],
        "upload": shown_upload,
    }


def comparable(answer):
    """A responseDate is the server's own, and a token tells one harvest from another."""
    text = re.sub(r"<responseDate>[^<]*|>[^<]*</resumptionToken>", "", answer.text)
    return answer.status_code, text, answer.headers.get("etag")


def assert_same(pair, path, **options):
    ours, theirs = (client.get(path, **options) for client in (pair.replica, pair.primary.client))
    assert comparable(ours) == comparable(theirs), path
    return ours


def await_same(pair, path, **options):
    """The graph and the index follow the replica's journal as they do the primary's."""
    clients = (pair.replica, pair.primary.client)
    wait_for(lambda: len({comparable(each.get(path, **options)) for each in clients}) == 1, 30)
    return pair.replica.get(path, **options)


PUBLIC = """
    / /.well-known/void /dataset/prints /dataset/prints.html /item/prints/p1 /item/prints/p1.html
    /item/prints/p1?annotations=all /item/prints/p1?creator=author /graph/entities /vocab
    /search?q=hare&facets=creator /search/suggest?q=dur /search/entities?q=durer
    /dump.nq /dump/prints.csv /sitemap.xml /sitemap.prints.1.xml /robots.txt
    /iiif/collection /iiif/collection/prints /iiif/item/prints/p1/manifest /iiif/activity
    /iiif/activity/1 /reconcile /reconcile?queries={"q":{"query":"Dürer"}}
    /annotations/ /annotations/?q=hare /annotations/?creator=author /graph-store?graph=urn:notes
    /oai?verb=Identify /oai?verb=ListSets /oai?verb=ListRecords&metadataPrefix=edm
    /oai?verb=ListIdentifiers&metadataPrefix=edm&set=europeana.valid
    /oai?verb=ListIdentifiers&metadataPrefix=edm&set=removed
"""


def assert_all_same(pair):
    await_same(pair, "/sparql", params={"query": EVERYTHING})
    await_same(pair, "/search?q=")
    collection = pair.collection
    for path in [
        *PUBLIC.split(),
        pair.annotation,
        *(f"/collection/{collection}{end}" for end in ("", ".html")),
        *(f"{start}/{collection}" for start in ("/iiif/curated", "/api/collections")),
        f"/oai?verb=ListRecords&metadataPrefix=oai_dc&set=collection.{collection}",
    ]:
        answer = assert_same(pair, path)
        assert answer.status_code == 200 and "<error" not in answer.text, path


def test_what_is_public_is_answered_alike(pair):
    assert_all_same(pair)
    entity = re.search(r"/entity/agent/[\w~-]+", pair.replica.get("/item/prints/p1.ttl").text)
    assert "Dürer" in assert_same(pair, entity[0]).text
    for gone in ("/item/prints/gone", "/item/removed/r", "/dataset/removed"):
        assert assert_same(pair, gone).status_code == 410
    harvested = assert_same(pair, "/oai?verb=ListRecords&metadataPrefix=edm&set=harvested")
    assert "<originDescription" in harvested.text
    asked = pair.replica.post("/kg/sparql", data={"query": "ASK { ?s dc:subject 'hare 1' }"})
    assert asked.json()["boolean"]


def test_a_harvest_can_change_servers_at_every_page(pair):
    def harvest(*clients):
        asked, found = {"metadataPrefix": "edm"}, []
        for client in cycle(clients):
            text = client.get("/oai", params={"verb": "ListIdentifiers"} | asked).text
            found += re.findall("<header.*</header>", text)
            if not (token := re.search(">([^<]+)</resumptionToken>", text)):
                break
            asked = {"resumptionToken": token[1]}
            await_step(pair.replica)
        return found

    whole = harvest(pair.primary.client)
    assert len(whole) > 6
    assert harvest(pair.replica, pair.primary.client) == whole
    assert harvest(pair.primary.client, pair.replica) == whole


def test_the_feed_holds_nothing_private(pair):
    text = pair.primary.feed_text()
    assert "A young hare" in text and "The best" in text and "originDescription" in text
    assert re.findall(r".{0,60}secret.{0,30}", text) == []
    primary = pair.primary
    for private in (pair.private_collection, pair.private_annotation, str(primary.settings.data)):
        assert private not in text
    # Those who only voted, liked or administered.
    assert {name for page in primary.feed() for _, name in page["rows"]["users"]} == {"author"}


def test_later_changes_arrive(pair):
    primary, item = pair.primary, f"{BASE}/item/prints/p2"
    primary.ingest("prints", PRINTS | {"p3": "<dc:subject>stag</dc:subject>", "new": DURER})
    primary.post(note(item, "greyhound", motivation="tagging"), "/annotations/")
    call(primary, primary.author, "POST", f"/collections/{pair.collection}/members", item=item)
    call(primary, primary.curator, "PUT", f"/likes?item={BASE}/item/prints/p1")
    vote = f"/api/feedback/vote?annotation={BASE}{pair.annotation}"
    primary.send("PUT", vote, {"value": -1}, primary.curator).raise_for_status()
    primary.update('INSERT DATA { GRAPH <urn:notes> { <urn:b> <urn:says> "more" } }')
    await_step(pair.replica)

    assert_all_same(pair)
    tagged = assert_same(pair, "/oai?verb=ListIdentifiers&metadataPrefix=edm&set=tagged")
    assert "prints:p2" in tagged.text
    assert Muniment(pair.settings.data, base_url=BASE).check() == []


def test_findings_that_change_without_a_new_version_arrive(pair):
    for tag, changed in (("en-GB", 1), ("en_GB", 0)):
        subject = f'<dc:subject xml:lang="{tag}">hare</dc:subject>'
        summary = pair.primary.ingest("repaired", {"one": subject})
        assert summary.created + summary.updated == changed
        await_step(pair.replica)
    assert "en_GB" in await_same(pair, "/item/repaired/one.html").text


def test_making_things_private_withdraws_them(pair):
    primary, replica, item = pair.primary, pair.replica, f"{BASE}/item/prints/p4"
    container, its_settings = primary.container(label="regretted label", public=True)
    annotation = primary.post(note(item, "regretted words"), local(container), Slug="regretted")
    collection = collection_of(primary, primary.curator, [item], title="regretted", public=True)
    file = upload(primary.client, primary.author, title="regretted picture", public="true")
    paths = [
        local(annotation["id"]),
        local(container),
        local(collection["iri"]),
        local(file["record"]),
    ]
    await_step(replica)
    assert ["regretted" in replica.get(path).text for path in paths] == [True] * 4

    primary.send("PATCH", its_settings, {"public": False}, primary.author).raise_for_status()
    call(primary, primary.curator, "PATCH", f"/collections/{collection['id']}", public=False)
    call(primary, primary.author, "PATCH", f"/uploads/{file['id']}", public=False)
    await_step(replica)

    assert [replica.get(path).status_code for path in paths] == [307, 307, 307, 410]
    assert "regretted" not in await_same(pair, "/sparql", params={"query": EVERYTHING}).text
    assert await_same(pair, "/search?q=regretted").json()["total"] == 0
    assert_all_same(pair)
    assert "regretted" not in primary.feed_text()
    assert collection["id"] not in primary.feed_text()
    its_set = f"/oai?verb=ListIdentifiers&metadataPrefix=edm&set={collection['oai_set']}"
    assert replica.get(its_set).status_code == 307
    with Journal(pair.settings.data) as journal:
        kept = [
            changes.unpack(packed) for (packed,) in journal.db.execute("SELECT quads FROM changes")
        ]
        assert "regretted" not in str(kept)
        # Only the IRI stays, by which the graph and the index let go of it.
        rest = "\n".join(journal.db.iterdump()).replace(local(annotation["id"]), "")
        assert "regretted" not in rest and "'curator'" not in rest


def test_what_it_cannot_answer_goes_to_the_primary(pair):
    there = pair.settings.primary_url
    for method, path in [
        ("GET", pair.private_annotation),
        ("GET", f"{pair.annotation}?version=1"),
        ("GET", f"/collection/{pair.private_collection}"),
        ("GET", f"/collection/{pair.with_upload}"),
        ("GET", local(pair.upload["content_url"])),
        ("GET", "/item/prints/p1?annotations=trusted"),
        ("GET", "/item/prints/not%20yet%2Fhere?a=%26"),
        *(("GET", path) for path in ("/user/author", "/sign-in", "/api/me", "/admin")),
        *(("POST", path) for path in ("/annotations/", "/api/users", "/api/collections")),
        ("DELETE", pair.annotation),
        ("PUT", "/graph-store?default"),
    ]:
        for asked in (path, f"/kg{path}"):
            answer = pair.replica.request(method, asked)
            assert (answer.status_code, answer.headers["location"]) == (307, there + path), path
            assert there in answer.json()["detail"]
    assert pair.replica.post("/sparql", data={"update": "DROP ALL"}).status_code == 307
    assert pair.replica.get("/", headers={"Cookie": "muniment_session=x"}).status_code == 307
    with_token = pair.replica.get(pair.private_annotation, headers=pair.primary.author.headers)
    assert with_token.status_code == 421 and there in with_token.json()["detail"]
    picture = pair.replica.get(local(pair.upload["content_url"]), follow_redirects=True)
    assert picture.headers["content-type"] == "image/jpeg"


def test_a_replica_is_not_followed(pair):
    refusal = pair.replica.get("/api/replication/changes")
    assert refusal.status_code == 409 and pair.settings.primary_url in refusal.json()["detail"]


def test_lag_shows_in_health_and_metrics(pair):
    await_step(pair.replica)
    told = pair.replica.get("/healthz").json()["replica"]
    assert told["lag_seconds"] < 60 and (told["changes_behind"], told["other_settings"]) == (0, [])
    assert "\nmuniment_replica_serving 1.0" in pair.replica.get("/metrics").text
    assert "muniment_replica" not in pair.primary.client.get("/metrics").text
