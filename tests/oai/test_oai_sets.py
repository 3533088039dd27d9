"""Virtual sets, and mistakes in the provider's settings."""

import time
from dataclasses import replace

import pytest

from muniment.api.oai.arguments import datestamp
from muniment.api.oai.provider import Provider
from muniment.kg.errors import UsageError
from support.accounts import make_user
from support.oai_client import Mirror, providing
from support.records import CC_BY
from support.works import CC0, work

GREEK = "<dc:language>gre</dc:language>"
ONLY_CC0 = {"title": "CC0 only", "filter": {"field": "edm:rights", "contains": "publicdomain/zero"}}


def with_sets(settings, **sets):
    return replace(settings, oai_sets=sets, oai_page_size=2)


@pytest.mark.parametrize(
    "rule", [ONLY_CC0, {"search": f'rights:"{CC0}"'}], ids=["filter", "search"]
)
def test_a_record_enters_and_leaves_a_set(settings, publish, shift_clock, rule):
    publish(work("a"), work("b"), work("c", rights=CC_BY), work("d"))
    shift_clock(10)
    with providing(with_sets(settings, cc0=rule)) as oai:
        mirror, since = Mirror(set="cc0"), oai.ask("Identify").date
        assert set(mirror.update(oai)) == {"a", "b", "d"}
        publish(work("a"), work("b", rights=CC_BY), work("c"), work("d"))
        assert set(mirror.update(oai)) == {"a", "c", "d"}
        news, everything = oai.records(set="cc0", since=since), oai.records(since=since)
        assert {id: r.deleted for id, r in news.items()} == {"b": True, "c": False}
        assert {id: r.deleted for id, r in everything.items()} == {"b": False, "c": False}
        assert "cc0" in news["b"].sets and "cc0" not in everything["b"].sets
        shift_clock(10)
        since = oai.ask("Identify").date
        publish(work("a"), work("b", "Still outside", rights=CC_BY), work("c"), work("d"))
        assert oai.records(set="cc0", since=since) == {}
        publish(*map(work, "abcd"))
        assert set(mirror.update(oai)) == set("abcd")


def test_harvesters_follow_a_sets_definition(settings, publish, shift_clock):
    publish(work("a"), work("b", more=GREEK), work("c", more=GREEK, rights=CC_BY))
    publish(work("z", more=GREEK), dataset="books")
    greek = {"filter": {"field": "language", "equals": ["el", "gre", "ell"]}}
    mirror = Mirror(set="chosen")
    for sets, members, redated in (
        ({"chosen": ONLY_CC0}, "abz", ""),
        ({"chosen": ONLY_CC0 | {"title": "Renamed"}}, "abz", ""),
        ({"chosen": greek}, "bcz", "ac"),
        ({"chosen": greek | {"datasets": ["art"]}}, "bc", "z"),
        ({}, "", "bc"),
        ({"chosen": {"search": {"language": "el", "dataset": "books"}}}, "z", "z"),
    ):
        shift_clock(100)
        with providing(with_sets(settings, **sets)) as oai:
            assert set(mirror.update(oai)) == set(members)
            assert ("chosen" in oai.ask("ListSets").texts("setSpec")) == bool(sets)
            everything = oai.records()
            assert not any(record.deleted for record in everything.values())
            minute_ago = datestamp(int(time.time()) - 60)
            assert set(oai.records(since=minute_ago)) == set(redated)


def test_a_public_tag_brings_a_record_into_a_search(settings, publish, shift_clock):
    publish(work("a", "Lighthouse"), work("b"))
    curator = make_user(settings, "curator")
    with providing(with_sets(settings, lights={"search": "lighthouse"})) as oai:
        shift_clock(10)
        mirror = Mirror(set="lights")
        assert set(mirror.update(oai)) == {"a"}
        tag = {
            "@context": "http://www.w3.org/ns/anno.jsonld",
            "type": "Annotation",
            "motivation": "tagging",
            "body": {"type": "TextualBody", "value": "lighthouse"},
            "target": f"{settings.base_url}/item/art/b",
        }
        made = oai.http.post(f"{oai.base}/annotations/", json=tag, headers=curator.headers)
        assert made.status_code == 201
        assert set(mirror.update(oai)) == {"a", "b"}
        oai.http.delete(
            made.headers["location"].replace(settings.base_url, oai.base), headers=curator.headers
        )
        assert set(mirror.update(oai)) == {"a"}


@pytest.mark.parametrize(
    ("sets", "told"),
    [
        ({"in greek": ONLY_CC0}, "oai_sets.in greek: OAI-PMH allows only"),
        ({"art": ONLY_CC0}, "oai_sets.art: a dataset has this name"),
        ({"x": "rights"}, "oai_sets.x: give a table"),
        ({"x": {"title": "X"}}, "oai_sets.x: filter or search or datasets is missing"),
        ({"x": {"filtre": {}}}, "oai_sets.x: unknown key filtre. Did you mean filter"),
        ({"x": {"search": ""}}, "oai_sets.x.search: this is empty"),
        ({"x": {"search": {"colour": "red"}}}, "oai_sets.x.search: .*colour"),
        ({"x": {"filter": {"field": "rihgts", "exists": True}}}, "oai_sets.x.filter.field: rihgts"),
    ],
)
def test_a_mistake_names_its_key(settings, publish, sets, told):
    publish(work("a"))
    with pytest.raises(UsageError, match=told):
        Provider(with_sets(settings, **sets))


def test_serve_does_not_start_with_a_mistake(cli):
    cli.data.mkdir()
    (cli.data / "settings.toml").write_text('[oai_sets.cc0]\nfilter = { field = "rights" }')
    assert "oai_sets.cc0.filter" in cli.run("serve", "--port", "0", expect=2).stderr
