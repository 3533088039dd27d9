import threading
from contextlib import closing

import pytest

from muniment.ingest.batches import events_of
from muniment.ingest.crawl import Survey, survey, walk
from muniment.ingest.events import Item
from support.web_server import Answer
from support.web_site import collection, edm, manifest

SEE_ALSO = [{"id": "~/record", "profile": "http://www.europeana.eu/schemas/edm/"}]


def keys(request):
    return [e.key.rpartition("/")[2] for e in events_of(request) if isinstance(e, Item)]


@pytest.fixture
def three(site, crawl):
    site.add_manifests("a", "b", "c")
    site["/top"] = collection("/m/a", "/part", "/m/c")
    site["/part"] = collection("/m/b", "/top", "/m/a")
    assert crawl("/top").created == 3


def test_nested_and_circular_collections_give_each_manifest_once(site, three, titles):
    assert titles() == ["a", "b", "c"]
    assert [path for path, _ in site.log].count("/m/a") == 1


def test_version_2_pages_and_member_lists_are_merged(site, request_for):
    site.add_manifests("a", "b", "c", "d")
    kind = {"@type": "sc:Collection"}
    site["/top"] = kind | {"first": "~/1", "total": 4}
    site["/1"] = kind | {
        "members": [{"@id": "~/m/a", "@type": "sc:Manifest"}],
        "collections": [kind | {"manifests": ["/m/b"]}],
        "manifests": [{"@id": "~/m/a"}, {"@id": "~/m/c"}],
        "next": {"@id": "~/2"},
    }
    site["/2"] = kind | {
        "@context": "http://www.shared-canvas.org/ns/context.json",
        "manifests": "~/m/d",
        "next": "~/1",
    }
    assert keys(request_for("/top")) == list("abcd")
    assert survey(request_for("/top")) == Survey("IIIF collection", 4, size_is_exact=False)


def test_version_3_paging_by_a_last_child_is_not_depth(site, request_for):
    count = walk.MAX_DEPTH + 5
    for n in range(count):
        site.add_manifests(str(n))
        site[f"/{n}"] = collection(f"/m/{n}", f"/{(n + 1) % count}")
    assert keys(request_for("/0")) == list(map(str, range(count)))


def test_endless_pages_without_news_stop_the_run(site, crawl):
    site.add_manifests("a")
    for n in range(walk.MAX_DEPTH + 5):
        site[f"/{n}"] = collection("/m/a", f"/{n + 1}")
    summary = crawl("/0")
    assert (summary.created, summary.complete) == (1, False)
    assert "no new record" in summary.error


def test_too_many_addresses_are_refused(site, crawl, monkeypatch):
    monkeypatch.setattr(walk, "MAX_ADDRESSES", 2)
    site["/top"] = collection("/m/a", "/m/b", "/m/c")
    assert "more than 2 addresses" in crawl("/top").error


@pytest.mark.parametrize("validator", ["ETag", "Last-Modified"])
def test_second_run_transfers_only_what_changed(site, crawl, titles, validator):
    site.validator = validator
    site.add_manifests("a", "b")
    site["/top"] = collection("/m/a", "/m/b")
    crawl("/top")
    site["/m/b"] = manifest("b", "new")
    summary = crawl("/top")
    assert (summary.unchanged, summary.updated) == (1, 1)
    assert site.asked("/m/") == {"/m/a": 304, "/m/b": 200}
    assert titles() == ["a", "new"]
    crawl("/top", full=True)
    assert site.asked("/m/") == {"/m/a": 200, "/m/b": 200}


@pytest.mark.parametrize("status", [404, 410])
def test_manifest_that_is_gone_is_deleted_once(site, three, crawl, titles, status):
    site["/m/b"] = Answer(status=status)
    runs = [crawl("/top"), crawl("/top")]
    assert [(run.deleted, run.failed, run.complete) for run in runs] == [(1, 0, True), (0, 0, True)]
    assert titles() == ["a", "c"]


def test_link_that_never_worked_is_a_failure(site, crawl):
    site.add_manifests("a")
    site["/top"] = collection("/m/a", "/m/dead")
    summary = crawl("/top")
    assert (summary.failed, summary.deleted, summary.complete) == (1, 0, True)


@pytest.mark.parametrize(
    "fault",
    [Answer(status=500), Answer(status=403), Answer(b"<html>Log in"), Answer(b'{"type": "Mani')],
)
def test_other_failures_delete_nothing(site, three, crawl, titles, fault):
    site["/m/b"] = fault
    summary = crawl("/top")
    assert (summary.failed, summary.deleted, titles()) == (1, 0, ["a", "b", "c"])
    site["/m/b"] = manifest("b", "back")
    assert crawl("/top").updated == 1


def test_unlisted_manifest_goes_only_if_every_list_was_read(site, three, crawl):
    site["/part"] = Answer(status=404)
    summary = crawl("/top")
    assert (summary.complete, summary.deleted, summary.unchanged) == (False, 0, 2)
    assert "/part answered with HTTP 404" in summary.error
    site["/top"] = collection("/m/a", "/m/c")
    assert crawl("/top").deleted == 1


def test_collection_listed_as_a_manifest_is_followed_and_missed(site, crawl):
    site.add_manifests("a", "b")
    site["/top"], site["/m/set"] = collection("/m/a", "/m/set"), collection("/m/b")
    assert crawl("/top").created == 2
    site["/m/set"] = Answer(status=500)
    summary = crawl("/top")
    assert (summary.complete, summary.deleted) == (False, 0)


def test_one_manifest_as_the_source(site, crawl, titles):
    site["/book/manifest"] = manifest("a")
    assert crawl("/book/manifest").created == 1
    assert crawl("/book/manifest").unchanged == 1
    assert site.log == [("/book/manifest", 200), ("/book/manifest", 304)]
    site["/book/manifest"] = Answer(status=410)
    assert (crawl("/book/manifest").deleted, titles()) == (1, [])


def test_see_also_is_asked_conditionally_and_survives_an_outage(site, crawl, titles):
    site.add_manifests("a", seeAlso=SEE_ALSO)
    site["/top"], site["/record"] = collection("/m/a"), edm("From the record")
    crawl("/top")
    assert crawl("/top").unchanged == 1
    assert site.asked()["/record"] == 304
    site["/record"] = Answer(status=503)
    summary = crawl("/top")
    assert summary.unchanged == 1
    assert "seeAlso could not be fetched" in summary.notices[0]
    assert "From the record" in titles()
    site["/record"] = edm("Corrected")
    assert crawl("/top").updated == 1
    assert "Corrected" in titles()


@pytest.mark.parametrize("wrong", [Answer(status=404), Answer(b"<html>"), Answer(b"<a><b></a>")])
def test_wrong_see_also_gives_way_to_the_next_or_to_the_manifest(site, crawl, titles, wrong):
    site.add_manifests("a", seeAlso=[*SEE_ALSO, {"id": "~/other", "format": "text/xml"}])
    site.add_manifests("b", seeAlso=SEE_ALSO)
    site["/top"], site["/record"], site["/other"] = collection("/m/a", "/m/b"), wrong, edm("Other")
    assert crawl("/top").created == 2
    assert {"Other", "b"} <= set(titles())


def test_requests_overlap_up_to_the_limit_for_a_host(site, request_for):
    together, lock, active, peaks = threading.Barrier(3, timeout=30), threading.Lock(), set(), []

    def answer(asked):
        with lock:
            active.add(asked.path)
            peaks.append(len(active))
        together.wait()
        active.remove(asked.path)
        return Answer(site.pages["/m/a"])

    site.add_manifests("a")
    names = list(map(str, range(12)))
    for name in names:
        site[f"/m/{name}"] = answer
    site["/top"] = collection(*(f"/m/{name}" for name in names))
    assert keys(request_for("/top", connections=3)) == names
    assert max(peaks) == 3


def test_closing_the_events_stops_the_crawl(site, request_for):
    names = list(map(str, range(200)))
    site.add_manifests(*names)
    site["/top"] = collection(*(f"/m/{name}" for name in names))
    with closing(events_of(request_for("/top", connections=2))) as events:
        next(event for event in events if isinstance(event, Item))
    assert len(site.asked("/m/")) <= 8


@pytest.mark.parametrize("headers", [{}, {"Retry-After": "86400"}])
def test_overloaded_host_is_left_alone(site, crawl, headers):
    paths = [f"/m/{n}" for n in range(200)]
    for path in paths:
        site[path] = Answer(status=503, headers=headers)
    site["/top"] = collection(*paths)
    assert "No more was asked" in crawl("/top").error
    assert len(site.asked("/m/")) < 40


def test_survey_of_an_inventory_names_its_collections(site, request_for):
    site["/all"], site["/one"] = collection("/one", "/two"), collection("/m/a", "/m/b")
    found = survey(request_for("/all"))
    assert found.parts == [(f"{site.origin}/one", "/one"), (f"{site.origin}/two", "/two")]
    assert (found.size, len(site.log)) == (None, 1)
    assert survey(request_for("/one")) == Survey("IIIF collection", 2, size_is_exact=True)
    site["/record"] = edm("Not a list")
    assert survey(request_for("/record")) is None


def test_detection_asks_once_a_protocol_and_not_at_all_if_name_or_history_tell(site, three, crawl):
    assert [path for path, _ in site.log].count("/top") == 3  # OAI-PMH, SRU, itself
    site.asked()
    crawl("/top")
    assert [path for path, _ in site.log].count("/top") == 1
    site["/top.json"] = collection("/m/a", "/m/b", "/m/c")
    crawl("/top.json")
    assert [path for path, _ in site.log].count("/top.json") == 1
