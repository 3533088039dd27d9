"""The REST API of collections, exhibitions and likes."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from muniment.kg.collections import editing, membership, reading
from support.works import work

ALL = "/api/collections"


def test_create_describe_and_delete(site, curator):
    made = curator.send("POST", ALL, 201, json={"title": "Skies", "public": False})
    url = made.headers["location"]
    assert curator.read(url) == made.json()
    changed = curator.change(made.json(), description="Clouds, mostly.")
    assert (changed["title"], changed["description"]) == ("Skies", "Clouds, mostly.")
    assert (changed["owner"], changed["level"]) == (curator.name, "OWN")
    curator.send("DELETE", url, 204, tag="")
    curator.send("GET", url, 404)
    public = curator.create("a", public=True)
    curator.send("DELETE", public["url"], 204)
    assert [site.client.get(public[key]).status_code for key in ("url", "iri", "iiif")] == [410] * 3


def test_members_are_records_and_entities_in_the_collectors_order(site, curator):
    [(maker,)] = site.select(
        f"SELECT ?a {{ <{site.url}/item/art/a> dc:creator ?a FILTER isIRI(?a) }}"
    )
    made = curator.create("a", "b")
    entity = curator.add(made, maker, note="The maker.", before=made["members"][1]["id"])
    assert (entity["kind"], entity["note"]) == ("entity", "The maker.")
    assert "Dürer" in entity["title"]
    assert curator.titles(made) == ["Work a", entity["title"], "Work b"]
    a, b = (member["id"] for member in made["members"])
    for wrong in ([a, b], [a, b, b], [a, b, entity["id"], "other"]):
        curator.send("PUT", made["url"] + "/order", 400, json={"members": wrong})
    curator.send("PUT", made["url"] + "/order", json={"members": [b, a, entity["id"]]})
    curator.send("DELETE", entity["url"], 204)
    assert curator.titles(made) == ["Work b", "Work a"]
    assert made["members"][0]["thumbnail"] == "https://example.org/a.jpg"
    curator.add(made, f"{site.url}/item/art/a", 409)
    curator.add(made, "/item/art/nothing", 404)
    curator.add(made, "https://museum.example/item/art/a", 400)
    curator.add(made, "/item/art/c", 400, source="dpla", id="1")
    curator.add(made, "", 404, source="unheard-of", id="1")


def test_an_exhibition_has_captions_and_media(curator):
    made, audio = curator.create("a"), "https://media.example/tour.mp3?t=1"
    [member] = made["members"]
    curator.change(member, 409, caption="Dusk")
    curator.change(made, kind="exhibition")
    curator.change(member, caption="Dusk", audio=audio, note="Mine")
    changed = curator.change(member, video="http://media.example/1.mp4", note="")
    assert (changed["caption"], changed["audio"], changed["note"]) == ("Dusk", audio, "")
    curator.change(made, 409, kind="collection")
    for wrong in (
        *("javascript:alert(1)", "data:audio/wav,1", "//media.example/1", "/item/art/a", "http://"),
        *("https://media.example/a b", "https://media.example/>", "https://me:pw@media.example/"),
    ):
        assert "audio" in curator.change(member, 400, audio=wrong)["detail"]
    assert curator.read(member["url"]) == changed


def test_a_copy_is_private_and_independent(site, curator, reader):
    made = curator.create("b", public=True, kind="exhibition")
    curator.add(made, "/item/art/a", note="Note", caption="Caption")
    copy = reader.send("POST", made["url"] + "/copies", 201).json()
    assert (copy["owner"], copy["public"], copy["kind"]) == (reader.name, False, "exhibition")
    assert [(m["note"], m["caption"]) for m in copy["members"]] == [("", ""), ("Note", "Caption")]
    curator.send("DELETE", made["url"])
    assert reader.titles(copy) == ["Work b", "Work a"]
    curator.send("GET", copy["url"], 404)


def test_a_writer_edits_but_neither_publishes_nor_deletes(curator, reader):
    made = curator.create("a")
    curator.share(made, reader, "READ")
    reader.add(made, "/item/art/b", 403)
    curator.share(made, reader, "WRITE")
    reader.add(made, "/item/art/b")
    reader.change(made, title="Ours", public=False)
    reader.change(made, 403, public=True)
    reader.send("DELETE", made["url"], 403)
    assert [each["title"] for each in reader.read(ALL, shared=True)["items"]] == ["Ours"]


def test_of_concurrent_edits_exactly_one_wins(site, curator):
    made = curator.create("a")
    tag = curator.send("GET", made["url"]).headers["etag"]
    headers = curator.account.headers | {"If-Match": tag}
    with ThreadPoolExecutor(8) as pool:
        answers = list(
            pool.map(
                lambda title: site.client.patch(
                    made["url"], json={"title": title}, headers=headers
                ),
                "abcdefgh",
            )
        )
    assert sorted(answer.status_code for answer in answers) == [200] + [412] * 7
    winner = next(answer for answer in answers if answer.is_success)
    now = curator.send("GET", made["url"])
    assert (now.json(), now.headers["etag"]) == (winner.json(), winner.headers["etag"])
    curator.send("PATCH", made["url"], 428, tag="", json={"title": "Blind"})
    curator.send("PATCH", made["members"][0]["url"], 412, tag=tag, json={"note": "Late"})
    curator.send("DELETE", made["url"], 412, tag=tag)
    curator.send("DELETE", made["url"], 204, tag=f"{tag}, W/{now.headers['etag']}")


def test_a_record_that_its_provider_deletes_shows_as_withdrawn(site, curator):
    site.publish("loans", work("x"), work("y"))
    made = curator.create(public=True)
    member = curator.add(made, "/item/loans/x", note="On loan.")
    site.publish("loans", work("y"))
    shown = site.client.get(member["url"]).json()
    assert (shown["withdrawn"], shown["title"], shown["note"]) == (True, "", "On loan.")
    assert site.client.get(made["iiif"]).json()["items"] == []
    curator.add(curator.create(), "/item/loans/x", 410)
    site.publish("loans", work("x"), work("y"))
    assert curator.read(member["url"]) == member


def test_likes_are_counted_once_and_listed_as_favourites(site, curator, reader):
    made = curator.create("d", public=True)
    for user, item in [
        (curator, "/item/art/d"),
        *[(reader, "/item/art/d")] * 2,
        (reader, made["url"]),
    ]:
        user.send("PUT", "/api/likes", params={"item": item})
    shown = site.client.get(made["url"]).json()
    assert (shown["likes"], shown["members"][0]["likes"], shown["liked"]) == (1, 2, False)
    favourites = reader.read("/api/me/favourites")["items"]
    assert [(each["title"], each["liked"]) for each in favourites] == [
        ("Prints", True),
        ("Work d", True),
    ]
    reader.send("DELETE", "/api/likes", 204, params={"item": "/item/art/d"})
    assert reader.read("/api/likes", item="/item/art/d")["likes"] == 1
    curator.change(made, public=False)
    assert reader.read("/api/me/favourites")["items"] == []


def test_a_listing_comes_in_pages(site, curator, monkeypatch):
    monkeypatch.setattr(reading, "PAGE_SIZE", 2)
    for title in "abcde":
        curator.create(title=title, public=title != "b")
    first = site.client.get(ALL, params={"owner": curator.name}).json()
    second = site.client.get(first["next"]).json()
    assert [each["title"] for each in first["items"] + second["items"]] == list("edca")
    assert second["next"] is None


def test_limits_are_stated(curator, monkeypatch):
    monkeypatch.setattr(editing, "MAX_COLLECTIONS", 1)
    monkeypatch.setattr(membership, "MAX_MEMBERS", 1)
    made = curator.create("a")
    assert "holds 1 members" in curator.add(made, "/item/art/b", 409)["detail"]
    curator.send("POST", made["url"] + "/copies", 409)


@pytest.mark.parametrize("odd", ["a\0", "\ud800", "\uffff", "x" * 10_001, 10**30], ids=range(5))
def test_what_is_not_text_is_refused(curator, odd):
    made, item = curator.create(kind="exhibition"), {"item": "/item/art/a"}
    bodies = [(ALL, {"title": odd}), (ALL, {"title": "T", "description": odd})]
    bodies += [(made["url"] + "/members", item | {f: odd}) for f in ("item", "note", "audio")]
    bodies += [(made["url"] + "/copies", {"title": odd})]
    for url, body in bodies:
        headers = {"Content-Type": "application/json"}
        curator.send("POST", url, 400, content=json.dumps(body), headers=headers)
    assert curator.read(ALL, owner=curator.name)["items"][0]["size"] == 0


@pytest.mark.parametrize("odd", ["a\0", "\ud800", "9" * 30], ids=range(3))
def test_odd_names_find_nothing(site, curator, odd):
    url, headers = curator.create()["url"], {"Content-Type": "application/json", "If-Match": "*"}
    for method, path, body in (
        ("POST", "/members", {"source": odd, "id": "1"}),
        ("POST", "/members", {"source": "local", "id": f"art/{odd}"}),
        ("POST", "/members", {"item": "/item/art/a", "before": odd}),
        ("PUT", "/order", {"members": [odd]}),
    ):
        sent = {"content": json.dumps(body), "headers": curator.account.headers | headers}
        assert site.client.request(method, url + path, **sent).status_code in (400, 404)
