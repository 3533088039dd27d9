from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from muniment.ingest.federated import SourceFailed, collect, provenance, search, settle
from muniment.kg.collections import editing, membership
from muniment.kg.errors import NotFound, UsageError
from muniment.kg.journal.database import Journal
from support.accounts import make_user
from support.search_apis import KEY, KINDS, as_json
from support.web_server import Answer

KITTENS = "43a2f678b647c534de2600c3a9697337"
SAME_AS = "SELECT ?same { ?s a <http://www.europeana.eu/schemas/edm/ProvidedCHO> ; "
SAME_AS += "<http://www.w3.org/2002/07/owl#sameAs> ?same }"


@pytest.fixture
def collector(settings):
    return make_user(settings, "collector").actor


def show(settings, collector, iris):
    with Journal(settings.data) as journal:
        made = editing.create(journal, collector, "Cats", public=True)
        for iri in iris:
            membership.add(journal, collector, made.id, None, iri, {}, settings.base_url)
        settle(settings, journal)


def test_an_item_of_each_source_is_published_and_lasts(using, apis, muniment, collector):
    settings = using(*KINDS)
    hits = search(settings, "cat", per_source=1)["items"]
    assert [hit["source"] for hit in hits] == list(KINDS)
    iris = [
        settings.base_url + collect(settings, collector, hit["source"], hit["id"]) for hit in hits
    ]
    show(settings, collector, iris)
    again = search(settings, "cat", only=list(KINDS), per_source=1)["items"]
    assert [hit["item"] for hit in again] == iris

    asked = [len(api.requests) for api in apis.values()]
    for hit in hits:
        name = f"collected-{hit['source']}"
        assert muniment.harvest(name, full=True).complete
        with (settings.data / "datasets" / f"{name}.toml").open("a") as definition:
            definition.write('language = "en"\n')
        remapped = muniment.remap(name)
        assert (remapped.read, remapped.failed, remapped.deleted) == (1, 0, 0)
        stored = muniment.source(name, hit["id"]).decode() + str(
            provenance(settings, hit["source"], hit["id"])
        )
        assert "s3cret" not in stored
    muniment.rebuild()
    assert asked == [len(api.requests) for api in apis.values()]
    assert {str(row[0]) for row in muniment.query(SAME_AS)} >= {hit["iri"] for hit in hits}
    local = {item["id"]: item["title"] for item in muniment.search()["items"]}
    assert sorted(local) == sorted(iris)
    # The Europeana stand-in has one full record for all ids.
    assert [local[iri] for iri in iris[1:]] == [hit["title"] for hit in hits[1:]]


def test_many_collectors_cause_one_fetch_and_one_record(using, apis, muniment, collector):
    settings = using("dpla")
    with ThreadPoolExecutor(8) as pool:
        iris = set(pool.map(lambda _: collect(settings, collector, "dpla", KITTENS), range(8)))
    assert iris == {collect(replace(settings, search_sources={}), collector, "dpla", KITTENS)}
    assert len(apis["dpla"].requests) == 1
    show(settings, collector, iris)
    assert muniment.status()["datasets"][0]["records"] == 1
    origin = provenance(settings, "dpla", KITTENS)
    assert origin["address"] == f"{apis['dpla'].origin}/v2/items/{KITTENS}" and origin["fetched"]


def test_the_collected_copy_stands_for_the_outside_hit(using, collector):
    settings = using("dpla")
    iri = collect(settings, collector, "dpla", KITTENS)
    show(settings, collector, [iri])
    first = search(settings, "kittens")["items"][0]
    assert (first["source"], first["item"]) == ("local", settings.base_url + iri)
    assert first["also_in"] == [{"source": "dpla", "id": KITTENS}]


def test_a_key_in_a_record_is_not_stored(using, apis, muniment, collector):
    doc = {"id": "a1", "sourceResource": {"title": f"Asked with {KEY}"}}
    apis["dpla"].instead = lambda asked: as_json({"docs": [doc]})
    show(using("dpla"), collector, [collect(using("dpla"), collector, "dpla", "a1")])
    assert b"Asked with hidden" in muniment.source("collected-dpla", "a1")


@pytest.mark.parametrize(
    ("name", "id"),
    [
        *[("europeana", "/1/x"), ("dpla", "a1"), ("trove", "work/1"), ("digitalnz", "1")],
        *[("rijksmuseum", "1"), ("flickr", "1"), ("youtube", "x" * 11)],
    ],
)
def test_what_cannot_be_collected_leaves_nothing(using, apis, muniment, collector, name, id):
    settings = using(name)
    with pytest.raises(UsageError, match="is no id"):
        collect(settings, collector, name, f"../{id}?x")
    with pytest.raises(NotFound):
        collect(settings, collector, name, id)
    apis[name].instead = lambda asked: Answer(b'{"unexpected": true}')
    with pytest.raises(SourceFailed):
        collect(settings, collector, name, id)
    assert muniment.datasets() == []


@pytest.mark.parametrize(
    ("name", "option", "account"),
    [("flickr", "user_id", "7478087@N06"), ("youtube", "channel_id", "UCnJ0mt5Cgx4ER_LhTijG_4A")],
)
def test_one_accounts_source_offers_only_what_can_be_collected(
    using, collector, name, option, account
):
    def offered(settings):
        page = search(settings, "cat", only=[name], per_source=25)
        return {hit["id"] for hit in page["items"]}, " ".join(page["sources"][0]["notes"])

    # The stand-ins give every account's hits, whichever is asked for.
    blank, one = (using(**{name: {option: value}}) for value in ("", account))
    (every, silent), (own, said) = offered(blank), offered(one)
    assert own and own < every and option in said and option not in silent
    assert collect(one, collector, name, min(own))
    with pytest.raises(NotFound, match="is another's"):
        collect(one, collector, name, min(every - own))
    assert collect(blank, collector, name, min(every - own))
