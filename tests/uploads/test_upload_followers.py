import pytest

from support.uploading import upload


@pytest.mark.parametrize("admin", [False, True])
def test_followers_hear_of_collections_and_uploads_while_they_are_public(site, author, admin):
    follower = site.newcomer(admin=admin)
    site.ask(follower, "PUT", f"/api/me/following/users/{author.name}", 204)

    def heard():
        news = site.ask(follower, "GET", "/api/me/notifications").json()["items"]
        assert all((n["event"], n["sender"]["name"]) == ("new", author.name) for n in news)
        return {n["about"]["url"] for n in news}

    def made(public):
        body = {"title": "Skies", "public": public}
        collection = site.ask(author, "POST", "/api/collections", 201, json=body).json()
        return {collection["url"], upload(site.client, author, b"A note.", public=public)["url"]}

    def set_public(urls, public):
        for url in urls:
            site.ask(author, "PATCH", url, json={"public": public}, headers={"If-Match": "*"})

    at_once, later = made(True), made(False)
    assert heard() == at_once
    set_public(later, True)
    assert heard() == at_once | later
    set_public(at_once, False)
    assert heard() == (at_once | later if admin else later)
