import pytest

from muniment import Muniment
from muniment.kg import notifications
from muniment.kg.annotations import containers
from muniment.kg.groups import following
from support.records import described, rdf


@pytest.fixture(scope="module")
def curated(site):
    (curator,) = site.users("curator")
    return curator, f"/api/groups/{curator.group(public=True)}/space"


@pytest.mark.parametrize("logo", ["https://museum.example/a%20b/logo.png?w=80&h=80", "/media/1f"])
def test_a_space_keeps_its_texts_and_look(site, curated, logo):
    curator, url = curated
    space = {
        "texts": {"about": "<b>Prints</b>\n& more"},
        "logo": logo,
        "colours": {"text": "#0aF123"},
    }
    curator("PUT", url, space)
    assert site.stranger("GET", url) == space | {"featured": [], "scope": {}}


@pytest.mark.parametrize(
    "space",
    [
        *({"colours": {"accent": colour}} for colour in ("red", "#123456;x:y", "#123456\n", "")),
        {"colours": {"</style>": "#123456"}},
        *(
            {"logo": logo}
            for logo in (
                "javascript:alert(1)",
                "data:image/svg+xml,x",
                "http://museum.example/a.png",
                "//museum.example/a.png",
                "/\\museum.example/a.png",
                "https://user@museum.example/a.png",
                *(f"https://museum.example/a{mark}" for mark in "\"'()<> \n\\;`"),
            )
        ),
        {"scope": {"colour": ["red"]}},
        {"scope": {"year_from": ["soon"]}},
    ],
)
def test_a_look_that_could_break_out_of_a_page_or_a_wrong_scope_is_refused(curated, space):
    curator, url = curated
    curator("PUT", url, space, status=400)


def collection_of(owner, *, public):
    return owner("POST", "/api/collections", {"title": "Prints", "public": public})["id"]


def test_each_reader_sees_only_the_featured_collections_they_may_read(site):
    curator, follower = site.users("curator", "follower")
    group = curator.group(public=True)
    url = f"/api/groups/{group}/space"
    private, public = (collection_of(curator, public=public) for public in (False, True))
    follower("PUT", f"/api/me/following/groups/{group}")

    def featured(user):
        return [each["id"] for each in user("GET", url)["featured"]]

    curator("PUT", url, {"featured": [collection_of(follower, public=False)]}, status=400)
    curator("PUT", url, {"featured": [private, public, private]})
    assert (featured(curator), featured(site.stranger)) == ([private, public], [public])
    (news,) = follower.items("/api/me/notifications")
    assert (news["about"]["id"], news["sender"]) == (public, {"kind": "group", "name": group})
    hidden = site.client.patch(
        f"/api/collections/{public}",
        json={"public": False},
        headers=curator.account.headers | {"If-Match": "*"},
    )
    assert hidden.status_code == 200
    assert featured(site.stranger) == []
    assert follower("GET", "/api/me/notifications") == {"unread": 0, "items": [], "next": None}
    curator("DELETE", f"/api/collections/{private}")
    assert featured(curator) == [public]


def test_saving_a_space_keeps_what_the_saver_cannot_see(site):
    first, second = site.users("curator", "deputy")
    group = first.group(second, public=True)
    first("PUT", f"/api/groups/{group}/members/{second.name}", {"role": "administrator"})
    url, private = f"/api/groups/{group}/space", collection_of(first, public=False)
    first("PUT", url, {"featured": [private]})
    second("PUT", url, {"featured": []})
    assert [each["id"] for each in first("GET", url)["featured"]] == [private]


def test_a_spaces_search_stays_within_its_scope(site, curated, tmp_path):
    curator, url = curated
    for dataset, years in (("prints", (1500, 1600, 1700)), ("maps", (1600,))):
        records = (described(f"<dc:date>{year}</dc:date>", id=f"y{year}") for year in years)
        (source := tmp_path / f"{dataset}.xml").write_text(rdf("".join(records)), "utf-8")
        Muniment(site.settings.data, base_url=site.settings.base_url).ingest(source, dataset)
    curator("PUT", url, {"scope": {"dataset": ["prints"], "year_from": ["1550"]}})

    def found(query):
        return [item["id"].partition("/item/")[2] for item in site.stranger.items(query)]

    assert site.stranger("GET", "/search?format=json")["total"] == 4
    both = ["prints/y1600", "prints/y1700"]
    assert sorted(found(f"{url}/search")) == sorted(found(f"{url}/search?dataset=")) == both
    assert found(f"{url}/search?year_from=1650") == ["prints/y1700"]
    following_page = site.stranger("GET", f"{url}/search?limit=1&sort=year")["next"]
    assert found(following_page) == ["prints/y1700"]
    for wider in ("dataset=maps", "year_from=1400"):
        assert "limits" in site.stranger("GET", f"{url}/search?{wider}", status=400)["detail"]


def test_followers_hear_of_what_they_may_read_until_they_stop_following(site):
    author, follower = site.users("author", "follower")
    url = f"/api/me/following/users/{author.name}"
    author("PUT", url, status=400)
    follower("PUT", url)
    assert follower.items("/api/me/following") == [{"kind": "user", "name": author.name}]

    def publish(public):
        name = author.container(public)
        with site.journal() as journal, journal.writing():
            following.announce(journal, author.account.actor, containers.thing(journal, name))
        return name

    first, _ = publish(True), publish(False)
    follower("DELETE", url)
    publish(True)
    assert follower.heard() == [("new", first)]


def test_notifications_are_read_dismissed_and_capped(site, monkeypatch):
    monkeypatch.setattr(notifications, "MAX_KEPT", 3)
    curator, reader = site.users("curator", "reader")
    groups = [curator.group() for _ in range(4)]
    for group in groups:
        curator("PUT", f"/api/groups/{group}/invitations/{reader.name}")
    url = "/api/me/notifications"
    newest, middle, _ = reader.items(url)
    assert newest["about"]["url"] == f"{site.settings.base_url}/api/groups/{groups[-1]}"
    reader("POST", f"{url}/read", {"up_to": middle["id"]})
    assert [each["read"] for each in reader.items(url)] == [False, True, True]
    reader("DELETE", f"{url}/{middle['id']}")
    reader("POST", f"{url}/read")
    assert reader("GET", url)["unread"] == 0
    assert reader.heard() == [("invitation", groups[3]), ("invitation", groups[1])]
