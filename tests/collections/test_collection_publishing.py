"""Public collections as RDF, IIIF and OAI sets, and what must stay out of them."""

import rdflib

from muniment.kg.collections import personal
from muniment.kg.journal import changes
from muniment.kg.journal.database import Journal
from support.oai_client import Mirror
from support.uploading import upload
from support.works import work

AWKWARD = 'Prints </item/art/a> "quoted" \\ & <b>\nЋирилица'
SYNTAXES = {"text/turtle": "turtle", "application/rdf+xml": "xml", "application/n-triples": "nt"}


def all_that_is_public(site, *more):
    """Whatever a stranger gets from queries, search, lists, feeds and dumps."""
    pages = ["/api/collections", "/dump.nq", "/oai?verb=ListSets", "/iiif/collection"]
    pages += ["/oai?verb=ListIdentifiers&metadataPrefix=edm&set=art", "/iiif/activity", "/search"]
    texts = [site.client.get(page).raise_for_status().text for page in (*pages, *more)]
    return "\n".join([*texts, str(site.select("SELECT * { ?s ?p ?o }"))])


def test_a_public_collection_is_the_same_rdf_everywhere(site, curator):
    made = curator.create("b", title=AWKWARD, public=True, kind="exhibition")
    curator.add(made, "/item/art/a", note=AWKWARD, caption="Dusk", audio="https://media.example/é")
    query = "CONSTRUCT { ?s ?p ?o } { GRAPH <%s/graph/collections> { ?s ?p ?o } "
    query = query % site.url + f"FILTER STRSTARTS(STR(?s), '{made['iri']}') }}"
    answer = site.client.get("/sparql", params={"query": query}, headers={"Accept": "text/turtle"})
    stored = set(rdflib.Graph().parse(data=answer.text, format="turtle"))
    assert rdflib.Literal(AWKWARD) in {value for *_, value in stored}
    for media_type, syntax in (SYNTAXES | {"application/ld+json": "json-ld"}).items():
        for key in ("iri", "url"):
            served = site.client.get(made[key], headers={"Accept": media_type})
            assert set(rdflib.Graph().parse(data=served.text, format=syntax)) == stored
    page = site.client.get(made["iri"] + ".html").text
    assert "&lt;b&gt;" in page and "<b>" not in page
    assert site.select(
        f"SELECT ?place ?title {{ <{made['iri']}> schema:itemListElement "
        "[ schema:position ?place ; schema:item/dc:title ?title ] } ORDER BY ?place"
    ) == [("1", "Work b"), ("2", "Work a")]
    assert not site.select(
        f"SELECT ?s {{ GRAPH <{site.url}/graph/collections> {{ ?s ?p ?o }} "
        f"FILTER (!STRSTARTS(STR(?s), '{site.url}/collection/')) }}"
    )


def test_it_is_a_iiif_collection(site, curator):
    made = curator.create("c", public=True, description="Two.")
    curator.add(made, "/item/art/a", note="Early.")
    found = site.client.get(made["iiif"]).json()
    assert (found["id"], found["summary"]) == (made["iiif"], {"none": ["Two."]})
    manifests = [site.client.get(each["id"]).json() for each in found["items"]]
    assert [each["label"] for each in manifests] == [{"none": ["Work c"]}, {"none": ["Work a"]}]
    assert found["items"][1]["summary"] == {"none": ["Early."]}


def test_a_harvester_of_its_set_follows_every_change(site, curator, later):
    site.publish("loans", work("x"), work("y"))
    made = curator.create("a", "b", title="Harvested", public=True)
    mirror = Mirror(set=made["oai_set"])

    def harvested():
        later(5)
        mirror.update(site.oai)
        later(5)  # so that the next harvest cannot get old records by their datestamps alone
        return "".join(sorted(mirror.update(site.oai)))

    assert harvested() == "ab"
    assert "Harvested" in site.oai.ask("ListSets").texts("setName")
    curator.add(made, "/item/loans/x")
    curator.send("DELETE", made["members"][0]["url"])
    assert harvested() == "bx"
    assert not site.oai.records(set="art")["a"].deleted
    site.publish("loans", work("y"))
    assert harvested() == "b"
    site.publish("loans", work("x"), work("y"))
    assert harvested() == "bx"
    curator.change(made, public=False)
    curator.add(made, "/item/art/c")
    assert harvested() == ""
    assert "c" not in site.oai.records(set=made["oai_set"])
    curator.change(made, public=True)
    assert harvested() == "bcx"
    curator.send("DELETE", made["url"])
    assert harvested() == ""


def test_what_is_private_shows_nowhere(site, curator, reader):
    made = curator.create(title="Zebra title", description="Zebra text")
    curator.add(made, "/item/art/a", note="Zebra note")
    for is_public in (False, True, False):
        curator.change(made, public=is_public)
        public = all_that_is_public(site)
        assert [mark in public for mark in ("Zebra note", "Zebra t", made["id"])] == [is_public] * 3
    never = reader.send("GET", "/api/collections/" + "0" * 20, 404).text
    assert {reader.send("GET", made[key], 404).text for key in ("url", "iri", "iiif")} == {never}
    for key in ("url", "iri", "iiif"):
        assert curator.send("GET", made[key]).headers["cache-control"] == "no-store"


def test_a_private_upload_in_a_public_collection_tells_nothing(site, curator, reader):
    own = upload(site.client, curator.account, title="Okapi photograph")
    made = curator.create("a", public=True, kind="exhibition")
    member = curator.add(made, own["url"], note="Okapi note")
    curator.add(made, "/item/art/b", audio=own["content_url"])
    assert curator.titles(made) == ["Work a", "Okapi photograph", "Work b"]
    views = [made["url"], made["iri"], made["iiif"]]
    views.append(f"/oai?verb=ListIdentifiers&metadataPrefix=edm&set={made['oai_set']}")

    def assert_hidden(views):
        public = all_that_is_public(site, *views)
        copy = reader.send("POST", made["url"] + "/copies").text
        assert not [mark for mark in ("Okapi", own["id"], member["id"]) if mark in public + copy]
        assert reader.read(made["url"])["size"] == 2
        query = f"SELECT ?n {{ <{made['iri']}> schema:itemListElement/schema:position ?n }}"
        assert sorted(site.select(query)) == [("1",), ("2",)]
        reader.send("GET", member["url"], 404)
        reader.add(reader.create(), own["url"], 404)
        reader.send("GET", "/api/likes", 404, params={"item": own["url"]})

    assert_hidden(views)
    curator.change(own, public=True)
    assert reader.titles(made) == ["Work a", "Okapi photograph", "Work b"]
    assert site.select("SELECT ?s { ?s schema:description 'Okapi note' }")
    assert own["id"] in site.oai.records(set=made["oai_set"])
    curator.change(own, public=False)
    assert site.oai.records(set=made["oai_set"])[own["id"]].deleted
    assert_hidden(views[:3])
    curator.send("DELETE", own["url"])
    assert curator.read(member["url"])["withdrawn"]
    assert reader.titles(made) == ["Work a", "Work b"]


def test_only_its_owner_can_lend_an_upload_by_collecting_it(site, curator, reader):
    own, third = upload(site.client, curator.account, title="Lent"), site.user("guest")
    curator.share(own, reader, "READ")
    made = reader.create("a")
    reader.add(made, own["url"])
    reader.add(made, "/item/art/b")
    reader.share(made, third, "WRITE")
    site.user("admin", admin=True).change(made, title="Corrected")
    a, b = (member["id"] for member in third.read(made["url"])["members"])
    third.send("GET", own["content_url"], 404)
    third.send("PUT", made["url"] + "/order", json={"members": [b, a]})
    assert reader.titles(made) == ["Work b", "Lent", "Work a"]
    lending = curator.create()
    curator.share(lending, third, "READ")
    member = curator.add(lending, own["url"])
    curator.change(lending, title="Still lent")
    third.send("GET", own["content_url"], 200)
    curator.send("DELETE", member["url"])
    third.send("GET", own["content_url"], 404)


def test_a_users_collections_and_likes_are_exported_and_erased(site, curator, reader):
    made, others = curator.create(title="Quagga", public=True), reader.create()
    curator.add(made, "/item/art/a", note="Quagga note")
    reader.share(others, curator, "WRITE")
    curator.add(others, "/item/art/c")
    curator.send("PUT", "/api/likes", params={"item": "/item/art/c"})
    assert "Quagga" in all_that_is_public(site)
    with Journal(site.settings.data) as journal:
        export = personal.export_of(journal, curator.account.actor, site.url)
        personal.erase(journal, curator.account.actor)
        personal.scrub(journal, site.settings)
        log = [changes.unpack(row[0]) for row in journal.db.execute("SELECT quads FROM changes")]
        assert "Quagga" not in str(log) + "".join(journal.db.iterdump())
    assert export["collections"][0]["members"][0]["note"] == "Quagga note"
    assert [like["item"] for like in export["likes"]] == [f"{site.url}/item/art/c"]
    assert "Quagga" not in all_that_is_public(site)
    assert [(m["title"], m["likes"]) for m in reader.read(others["url"])["members"]] == [
        ("Work c", 0)
    ]
    assert site.muniment.check() == []
