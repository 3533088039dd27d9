"""Each connector against its stand-in: what we send, and what we make of the recordings."""

import json

import pytest
from pyld import jsonld

from muniment.ingest.federated import Filters, search
from muniment.kg.serialise import json_ld
from support.search_apis import KEY, KINDS

FIRST_HITS = {
    "europeana": {
        "creators": [
            "Villemin, Charles, fl. 1835-1849",
            "Pérez Villaamil, Genaro, 1807-1854",
            "Carderera, Valentín, 1796-1880",
        ],
        "data_provider": "Biblioteca Digital de Castilla y León",
        "reuse": "open",
    },
    "dpla": {"title": "Kittens", "provider": "Minnesota Digital Library", "reuse": "open"},
    "trove": {"id": "work/32411829", "type": "TEXT", "year": 1900, "last_year": 2020},
    "digitalnz": {"title": "Cat", "year": 2010, "type": "IMAGE", "reuse": "restricted"},
    "rijksmuseum": {
        **{"title": "Three Scribes", "creators": ["Rembrandt van Rijn"], "year": 1628},
        "rights": "http://creativecommons.org/publicdomain/mark/1.0/",
        "thumbnail": "https://iiif.example.org/87200900481/full/400,/0/default.jpg",
    },
    "flickr": {
        "is_shown_at": "https://www.flickr.com/photos/7478087@N06/49514337848",
        "rights": "http://creativecommons.org/licenses/by-nc-sa/2.0/",
    },
    "youtube": {"id": "gQ_1zX-F_No", "type": "VIDEO", "year": 2019, "reuse": "permission"},
}


def asked(settings, name, q="cat", filters=None, **options):
    page = search(settings, q, filters, only=[name], **options)
    return page, page["sources"][0]


@pytest.mark.parametrize("name", KINDS)
def test_recorded_results_become_edm_with_a_summary_and_no_key(using, name):
    page, report = asked(using(name), name)
    assert report["status"] == "ok", report
    item = page["items"][0]
    assert {key: item[key] for key in FIRST_HITS[name]} == FIRST_HITS[name]
    (thing,) = jsonld.expand(item["edm"] | {"@context": json_ld.context()})
    assert thing["@type"] == ["http://www.europeana.eu/schemas/edm/ProvidedCHO"]
    assert thing["http://purl.org/dc/elements/1.1/title"]
    assert "s3cret" not in json.dumps(page) and "s3cret" in KEY


@pytest.mark.parametrize("name", KINDS)
def test_paging_brings_every_hit_once(using, name):
    settings = using(**{name: {"category": "newspaper"} if name == "trove" else {}})
    page, report = asked(settings, name, per_source=7)
    total, items = report["total"], page["items"]
    while page["next"]:
        page, report = asked(settings, name, per_source=7, cursor=page["next"])
        assert report["status"] == "ok"
        items += page["items"]
    ids = [hit["id"] for item in items for hit in (item, *item["also_in"])]
    assert len(set(ids)) == len(ids) == (25 if name == "youtube" else total) > 7


BOOLEAN = 'title:"night watch" (cat OR dog*) -bird'


@pytest.mark.parametrize(
    ("name", "q", "parameter", "sent"),
    [
        ("europeana", BOOLEAN, "query", 'title:"night watch" AND (cat OR dog*) AND NOT bird'),
        ("europeana", "creator:Goya a:b{c\\", "query", 'who:Goya AND "a:b{c"'),
        ("trove", BOOLEAN, "q", 'title:"night watch" AND (cat OR dog*) AND NOT bird'),
        ("dpla", BOOLEAN, "q", '"night watch" AND (cat OR dog*) AND NOT bird'),
        ("digitalnz", "Māori NOT (a b) x&y=1", "text", 'Māori AND "x&y=1" AND NOT (a AND b)'),
        ("youtube", BOOLEAN, "q", '"night watch" cat|dog -bird'),
        ("flickr", '"night watch" NOT bird', "text", '"night watch" -bird'),
        ("rijksmuseum", "night watch creator:Rembrandt", "title", "night watch"),
        ("rijksmuseum", "night watch creator:Rembrandt", "creator", "Rembrandt"),
    ],
)
def test_a_query_is_put_in_each_sources_syntax(using, apis, name, q, parameter, sent):
    asked(using(name), name, q, per_source=1)
    assert apis[name].requests[0].params[parameter] == sent


@pytest.mark.parametrize(
    ("name", "q", "filters"),
    [
        ("flickr", "cat OR dog", None),
        ("rijksmuseum", "cat -dog", None),
        ("dpla", "-dog", None),
        ("europeana", "cat dataset:museum", None),
        ("youtube", "cat", Filters(type=("IMAGE",))),
        ("trove", "cat", Filters(country=("France",))),
    ],
)
def test_a_source_that_cannot_answer_the_question_is_not_asked(using, apis, name, q, filters):
    page, report = asked(using(name), name, q, filters)
    assert (report["status"], page["complete"], apis[name].requests) == ("skipped", True, [])


def test_a_looser_translation_is_owned_up_to(using):
    _, report = asked(using("dpla"), "dpla", "title:cat")
    assert report["notes"] == ["It has no field title, so all fields were searched."]


def test_filters_go_to_the_sources_that_take_them(using, apis):
    filters = Filters(type=("IMAGE", "VIDEO"), reuse=("open",), year_from=800, year_to=1900)
    search(using(*KINDS), "cat", filters, per_source=1)
    assert apis["europeana"].sent("qf") == ['TYPE:("IMAGE" OR "VIDEO")', "YEAR:[0800 TO 1900]"]
    assert apis["europeana"].sent("reusability") == ["open"]
    assert apis["dpla"].sent("sourceResource.type") == ['"image" OR "moving image"']
    assert apis["dpla"].sent("sourceResource.date.before") == ["1900"]
    assert apis["trove"].sent("q") == ["(cat) AND date:[0800 TO 1900]"]
    assert apis["digitalnz"].sent("and[or][category][]") == ["Images", "Videos"]
    assert apis["digitalnz"].sent("and[usage][]") == ["Modify", "Use commercially"]
    assert apis["flickr"].sent("license") == ["4,5,7,9,10"]
    assert apis["youtube"].sent("videoLicense") == ["creativeCommon"]


def test_other_filters_are_applied_to_the_hits(using):
    settings = using(trove={"category": "newspaper"})
    every, _ = asked(settings, "trove", per_source=20)
    page, report = asked(settings, "trove", filters=Filters(year_to=1899), per_source=20)
    assert report["filtered_here"] == ["year_to"]
    assert page["items"] == [item for item in every["items"] if item["year"] < 1900]
    assert 0 < len(page["items"]) < 20
    page, _ = asked(using("digitalnz"), "digitalnz", filters=Filters(creator=("geoff pryor",)))
    assert {item["creators"][0] for item in page["items"]} == {"Pryor, Geoff, 1944-"}


def test_the_rijksmuseum_is_asked_only_about_the_hits_shown_and_only_once(using, apis):
    settings = using("rijksmuseum")
    asked(settings, "rijksmuseum", "cat", per_source=2)
    asked(settings, "rijksmuseum", "dog", per_source=2)
    assert len(apis["rijksmuseum"].requests) == 1 + 2 * 3 + 1
