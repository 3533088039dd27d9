"""Public tags find their record as soon as they are acknowledged."""

import httpx
import pytest

from muniment import Muniment
from muniment.kg.settings import Settings
from support.accounts import make_user
from support.records import text
from support.serving import serving

ITEM = "http://localhost:8000/item/works/mill"


@pytest.fixture(scope="module")
def installed(tmp_path_factory, publish):
    settings = Settings(data=tmp_path_factory.mktemp("tags") / "data", query_workers=1)
    titles = {"mill": "Mill", "heron": "Heron"}
    publish(Muniment(settings.data), {id: text("dc:title", title) for id, title in titles.items()})
    return settings


@pytest.fixture(scope="module")
def client(installed):
    headers = make_user(installed, "author").headers
    with (
        serving(installed, keep_base_url=True) as url,
        httpx.Client(base_url=url, headers=headers, timeout=60) as client,
    ):
        yield client


def tag(word, **changed):
    return {
        "@context": "http://www.w3.org/ns/anno.jsonld",
        "type": "Annotation",
        "motivation": "tagging",
        "body": {"type": "TextualBody", "value": word},
        "target": ITEM,
    } | changed


def post(client, annotation, container="/annotations/"):
    answer = client.post(container, json=annotation)
    assert answer.status_code == 201, answer.text
    return httpx.URL(answer.headers["location"]).path


def titles(client, q):
    return [item["title"] for item in client.get("/search", params={"q": q}).json()["items"]]


def test_a_tag_is_found_until_it_is_changed_or_deleted(client, installed):
    path = post(client, tag("Héron"))
    assert titles(client, "heron") == ["Heron", "Mill"]
    assert titles(client, "tag:heron mill") == ["Mill"]
    [found] = client.get("/search?q=tag:heron").json()["items"]
    assert found["highlights"] == {"tag": ["<mark>Héron</mark>"]}
    query = 'SELECT ?item { ?item <urn:muniment:matches> "tag:heron" }'
    assert ITEM in client.post("/sparql", data={"query": query}).text
    client.put(path, json=tag("stork")).raise_for_status()
    assert (titles(client, "tag:heron"), titles(client, "stork")) == ([], ["Mill"])
    assert Muniment(installed.data).check() == []
    client.delete(path).raise_for_status()
    assert titles(client, "stork") == []


@pytest.mark.parametrize(
    ("word", "changed"),
    [
        (
            "sails",
            {
                "target": {
                    "source": ITEM,
                    "selector": {"type": "FragmentSelector", "value": "xywh=1,1,9,9"},
                }
            },
        ),
        ("wheel", {"target": ITEM.replace("/item/", "/iiif/item/") + "/canvas/1#xywh=1,1,9,9"}),
        (
            "pond",
            {
                "motivation": "commenting",
                "body": [{"type": "TextualBody", "purpose": "tagging", "value": "pond"}],
            },
        ),
    ],
)
def test_tags_as_viewers_write_them(client, word, changed):
    post(client, tag(word, **changed))
    assert titles(client, word) == ["Mill"]


def test_a_comment_is_no_tag(client):
    post(client, tag("lovely", motivation="commenting"))
    assert titles(client, "lovely") == []


def test_a_tag_counts_only_while_its_container_is_public(client):
    made = client.post("/api/containers", json={"label": "Notes"}).raise_for_status()
    post(client, tag("forgery"), httpx.URL(made.headers["location"]).path)
    assert titles(client, "forgery") == []
    for public, expected in ((True, ["Mill"]), (False, [])):
        path = f"/api/containers/{made.json()['name']}"
        client.patch(path, json={"public": public}).raise_for_status()
        assert titles(client, "forgery") == expected


def test_an_update_can_choose_records_by_text(client, installed):
    update = """PREFIX m: <urn:muniment:>
    INSERT { GRAPH <graph-store/birds> { ?item dc:subject "birds" } }
    WHERE { ?item m:matches "title:heron" }"""
    curator = make_user(installed, "curator", admin=True)
    client.post("/sparql", data={"update": update}, headers=curator.headers).raise_for_status()
    graph = client.get("/graph-store/birds", headers={"Accept": "application/n-triples"}).text
    assert [line.split()[0] for line in graph.splitlines()] == [
        f"<{ITEM.replace('mill', 'heron')}>"
    ]
