"""Two real servers and the stand-ins, over HTTP."""

from dataclasses import replace
from types import SimpleNamespace

import httpx
import pytest

from muniment import Muniment
from muniment.kg.settings import Settings
from support.accounts import make_user
from support.search_apis import stand_ins, tables
from support.serving import serving
from support.web_server import Answer

RECORD = """@prefix edm: <http://www.europeana.eu/schemas/edm/> .
<{id}> a edm:ProvidedCHO ; edm:type "IMAGE" ; <http://purl.org/dc/elements/1.1/title> "Cat {id}" ;
  <http://purl.org/dc/elements/1.1/creator> "Ronner, Henriëtte (1821-1909)" .
<{id}#a> a <http://www.openarchives.org/ore/terms/Aggregation> ; edm:aggregatedCHO <{id}> ; {said} .
"""
PAGE = "edm:isShownAt <https://example.org/album>"
OURS = {
    "same-file": "edm:isShownBy <http://example.org/1.jpg>",
    "in-dpla": "edm:isShownAt <http://collections.artsmia.org/art/58424/>",
    "front": f"{PAGE} ; edm:isShownBy <http://example.org/front.jpg>",
    "home": "edm:isShownAt <https://example.org/>",
}
THEIRS = {
    "copy": "edm:isShownBy <https://www.example.org/1.jpg>",
    "back": f"{PAGE} ; edm:isShownBy <http://example.org/back.jpg>",
    "home": "edm:isShownAt <https://example.org/>",
}


def installation(folder, records):
    (folder / "in").mkdir()
    for id, said in records.items():
        (folder / "in" / f"{id}.ttl").write_text(RECORD.format(id=id, said=said), "utf-8")
    Muniment(folder / "data").ingest(folder / "in", "museum")
    return Settings(data=folder / "data", query_workers=1)


@pytest.fixture(scope="module")
def world(tmp_path_factory, corpus):
    ours = installation(tmp_path_factory.mktemp("ours"), OURS)
    theirs = installation(tmp_path_factory.mktemp("theirs"), THEIRS)
    with stand_ins(corpus, "dpla", "flickr") as apis, serving(theirs) as partner:
        sources = {"partner": {"kind": "muniment", "url": partner, "deadline": 30}} | tables(apis)
        with (
            serving(replace(ours, search_sources=sources)) as url,
            httpx.Client(base_url=f"{url}/api/federated", timeout=60) as client,
        ):
            reader = make_user(replace(ours, base_url=url), "reader").headers
            yield SimpleNamespace(
                url=url,
                client=client,
                apis=apis,
                reader=reader,
                installation=Muniment(ours.data, base_url=url),
            )


def found(world, **params):
    return world.client.get("search", params={"q": "cat"} | params).raise_for_status().json()


def test_the_sources_are_listed_without_addresses_or_keys(world):
    answer = world.client.get("sources")
    assert [source["name"] for source in answer.json()] == ["local", "partner", "dpla", "flickr"]
    assert "s3cret" not in answer.text and "127.0.0.1" not in answer.text


def test_duplicates_are_merged_and_lookalikes_are_not(world):
    page = found(world, source=["local", "partner", "dpla"], order="source")
    assert page["complete"], page["sources"]
    by_id = {(item["source"], item["id"]): item for item in page["items"]}
    copy = {"source": "partner", "id": "museum/copy"}
    assert by_id["local", "museum/same-file"]["also_in"] == [copy]
    assert [hit["source"] for hit in by_id["local", "museum/in-dpla"]["also_in"]] == ["dpla"]
    assert [source for source, _ in by_id] == ["local"] * 4 + ["partner"] * 2 + ["dpla"] * 9
    assert by_id["partner", "museum/back"]["creators"] == ["Ronner, Henriëtte (1821-1909)"]


def test_mixed_pages_take_turns_and_repeat_nothing(world):
    page = found(world, per_source=2, source=["dpla", "flickr"])
    assert [item["source"] for item in page["items"]] == ["dpla", "flickr"] * 2
    params = {"per_source": 1, "source": ["local", "partner"]}
    pages = [found(world, **params)]
    while pages[-1]["next"]:
        pages.append(found(world, **params, cursor=pages[-1]["next"]))
    assert all(page["complete"] for page in pages)
    assert sum(len(page["items"]) for page in pages) == len(OURS) + len(THEIRS) - 1


def test_filters_reach_both_servers(world):
    page = found(world, source=["local", "partner"], type="TEXT")
    assert (page["complete"], page["total"], page["items"]) == (True, 0, [])


@pytest.mark.parametrize(
    ("params", "advice"),
    [
        ({"q": " * "}, "has no word"),
        ({"source": "europeana"}, "Use local, partner, dpla, flickr"),
        ({"cursor": "é"}, "Leave it out"),
        ({"yeer_to": "1900"}, "yeer_to"),
        ({"year_to": "100000"}, "year_to is"),
        ({"per_source": "51"}, "per_source"),
        ({"year_from": 1900, "year_to": 1800}, "Swap them"),
    ],
)
def test_a_wrong_question_is_explained(world, params, advice):
    answer = world.client.get("search", params={"q": "cat"} | params)
    assert answer.status_code == 400 and advice in answer.json()["detail"]


def test_a_failing_source_makes_collecting_a_502(world, monkeypatch):
    monkeypatch.setattr(world.apis["flickr"], "instead", lambda asked: Answer(b"", 403))
    hit = {"source": "flickr", "id": "49514337848"}
    answer = world.client.post("collected", json=hit, headers=world.reader)
    assert answer.status_code == 502 and "Flickr Commons refused" in answer.json()["detail"]


def test_another_servers_record_can_be_queried_once_a_public_collection_has_it(world):
    hit = {"source": "partner", "id": "museum/back"}
    answer = world.client.post("collected", json=hit, headers=world.reader).raise_for_status()
    iri = answer.json()["item"]
    assert httpx.get(iri).status_code == 404 and answer.json()["fetched"] is None
    new = {"title": "Cats", "public": True}
    made = httpx.post(f"{world.url}/api/collections", json=new, headers=world.reader).json()
    world.client.post(made["url"] + "/members", json={"item": iri}, headers=world.reader)
    try:
        assert httpx.get(f"{iri}.jsonld").json()["title"] == {"@none": ["Cat back"]}
        asked = httpx.get(f"{world.url}/sparql", params={"query": f"ASK {{ <{iri}> ?p ?o }}"})
        assert asked.json()["boolean"]
        (item,) = found(world, q="back", source=["local", "partner"])["items"]
        assert (item["iri"], item["also_in"]) == (iri, [hit])
    finally:
        world.installation.remove("collected-partner")
    httpx.patch(made["url"], json=new, headers=world.reader | {"If-Match": "*"}).raise_for_status()
    assert httpx.get(iri, headers=world.reader).status_code == 410
