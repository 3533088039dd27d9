import pytest

from support.web_server import Answer
from support.web_site import manifest

CONTEXT = {"@context": "http://iiif.io/api/discovery/1/context.json"}


def activity(kind, name, day=0, of="Manifest", **links):
    time = {"endTime": f"2020-01-{day:02}T00:00:00Z"} if day else {}
    others = {key: {"id": f"~{path}"} for key, path in links.items()}
    return {"type": kind, "object": {"id": f"~/m/{name}", "type": of}} | time | others


def refresh(day):
    return {"type": "Refresh", "startTime": f"2020-01-{day:02}T00:00:00Z"}


@pytest.fixture
def run(site, crawl):
    site.add_manifests(*"abcde")

    def run(*activities, **options):
        pages = [activities[n : n + 2] for n in range(0, len(activities), 2)]
        for number, items in enumerate(pages):
            older = {"prev": {"id": f"~/page/{number - 1}"}} if number else {}
            own = {"type": "OrderedCollectionPage", "orderedItems": items}
            site[f"/page/{number}"] = CONTEXT | own | older
        last = {"id": f"~/page/{len(pages) - 1}"}
        site["/all"] = CONTEXT | {"id": "~/all", "type": "OrderedCollection", "last": last}
        site.asked()
        return crawl("/all", **options)

    return run


CREATED = [activity("Create", name, day) for day, name in enumerate("abcd", 1)]


def test_newest_activity_wins_and_other_types_are_skipped(site, run, titles):
    later = activity("Delete", "a", 5), activity("Update", "b", 6)
    summary = run(*CREATED, *later, activity("Create", "e", 7, of="Collection"))
    assert (summary.read, summary.deleted, titles()) == (3, 0, ["b", "c", "d"])
    assert set(site.asked("/m/")) == {"/m/b", "/m/c", "/m/d"}


def test_unchanged_stream_costs_no_manifest_and_no_old_page(site, run, titles):
    run(*CREATED)
    assert run(*CREATED).complete
    assert set(site.asked()) == {"/all", "/page/1"}
    assert len(titles()) == 4


def test_later_crawl_follows_updates_deletions_and_moves(site, run, titles):
    run(*CREATED)
    site["/m/a"] = manifest("a", "new")
    changes = activity("Update", "a", 4), activity("Delete", "b", 6)
    summary = run(*CREATED, *changes, activity("Move", "c", 7, target="/m/e"))
    assert (summary.created, summary.updated, summary.deleted) == (1, 1, 2)
    assert titles() == ["d", "e", "new"]


def test_add_and_remove_count_only_for_this_stream(run, titles):
    run(*CREATED)
    run(
        *CREATED,
        activity("Remove", "a", 5, origin="/all"),
        activity("Remove", "b", 6, origin="/elsewhere"),
        activity("Add", "e", 7, target="/all"),
        activity("Add", "f", 8, target="/elsewhere"),
    )
    assert titles() == ["b", "c", "d", "e"]


def test_refresh_ends_a_first_crawl(run, titles):
    run(*CREATED, refresh(5), activity("Update", "e", 6))
    assert titles() == ["e"]


def test_beyond_a_refresh_a_later_crawl_takes_only_removals(run, titles):
    run(*CREATED)
    before = activity("Delete", "a", 5), activity("Create", "e", 6)
    run(*CREATED, *before, refresh(7), activity("Update", "b", 8))
    assert titles() == ["b", "c", "d"]


def test_stream_without_times_is_read_whole_each_time(site, run, titles):
    run(*(activity("Update", name) for name in "abc"))
    assert run(*(activity("Update", name) for name in "ab")).deleted == 1
    assert site.asked("/m/") == {"/m/a": 304, "/m/b": 304}


def test_failed_fetch_is_tried_again_although_the_stream_has_moved_on(site, run, titles):
    site["/m/a"] = Answer(status=500)
    assert run(*CREATED).failed == 1
    site.add_manifests("a")
    assert run(*CREATED).created == 1
    run(*CREATED)
    assert site.asked("/m/") == {}


def test_unreadable_page_leaves_the_mark_where_it_was(site, run, crawl):
    run(*CREATED[:1])
    site["/all"] = CONTEXT | {"type": "OrderedCollection", "last": "~/new"}
    newest = {"type": "OrderedCollectionPage", "orderedItems": CREATED[3:], "prev": "~/lost"}
    site["/new"] = CONTEXT | newest
    assert not crawl("/all").complete
    assert run(*CREATED).created == 2


def test_stream_without_a_last_page_says_so(site, crawl):
    site["/all"] = CONTEXT | {"type": "OrderedCollection", "first": "~/page/0"}
    assert "`last` page" in crawl("/all").error
