import json

import pytest

from muniment.kg.groups import personal


def roles(user, group):
    return {each["user"]: each["role"] for each in user.items(f"/api/groups/{group}/members")}


def test_an_invitation_shows_a_private_group_and_is_accepted_or_declined(site):
    curator, guest, shy = site.users("curator", "guest", "shy")
    group = curator.group(kind="organisation", title="Народна библиотека")
    url = f"/api/groups/{group}"
    guest("POST", f"{url}/join", status=404)
    assert guest.items("/api/groups?q=НАРОДНА") == []
    for user in (guest, shy):
        curator("PUT", f"{url}/invitations/{user.name}")
    assert guest.heard() == [("invitation", group)]
    assert [each["role"] for each in guest.items("/api/groups?q=НАРОДНА")] == ["invited"]
    guest("GET", f"{url}/members", status=403)
    curator("PUT", f"{url}/members/{guest.name}", {}, status=409)
    assert guest("POST", f"{url}/join")["role"] == "member"
    assert roles(guest, group) == {curator.name: "administrator", guest.name: "member"}
    assert roles(curator, group)[shy.name] == "invited"
    shy("DELETE", f"{url}/members/{shy.name}")
    assert shy.heard() == shy.items("/api/me/groups") == []


def test_a_request_waits_for_an_administrator(site):
    curator, member, visitor = site.users("curator", "member", "visitor")
    group = curator.group(member, public=True)
    url = f"/api/groups/{group}"
    assert [visitor("POST", f"{url}/join")["role"] for _ in range(2)] == ["requested"] * 2
    assert curator.heard() == [("request", group), ("joined", group)]
    for user in (visitor, member):
        user("PUT", f"{url}/members/{visitor.name}", {}, status=403)
    assert curator("PUT", f"{url}/members/{visitor.name}", {})["role"] == "member"
    assert visitor.heard() == [("admission", group)]


def test_the_last_administrator_cannot_leave_or_step_down(site):
    curator, member = site.users("curator", "member")
    group = curator.group(member)
    own = f"/api/groups/{group}/members/{curator.name}"
    assert "last administrator" in curator("DELETE", own, status=409)["detail"]
    curator("PUT", own, {"role": "member"}, status=409)
    curator("PUT", f"/api/groups/{group}/members/{member.name}", {"role": "administrator"})
    curator("DELETE", own)
    assert roles(member, group) == {member.name: "administrator"}
    curator("GET", f"/api/groups/{group}", status=404)


def test_no_group_comes_above_itself(site):
    curator, partner = site.users("curator", "partner")
    top, middle, bottom = (curator.group(public=True) for _ in range(3))
    for child, parent in ((middle, top), (bottom, middle), (bottom, top)):
        curator("PUT", f"/api/groups/{child}/parents/{parent}")
    for child, parent in ((top, top), (top, middle), (top, bottom)):
        curator("PUT", f"/api/groups/{child}/parents/{parent}", status=409)
    # Two proposals that are each harmless.
    theirs = partner.group(public=True)
    links = (f"/api/groups/{top}/parents/{theirs}", f"/api/groups/{theirs}/parents/{bottom}")
    assert [curator("PUT", link)["awaits"] for link in links] == ["parent", "child"]
    partner("PUT", links[0])
    partner("PUT", links[1], status=409)


def test_lists_come_in_pages(site, monkeypatch):
    for module in ("directory", "members", "own"):
        monkeypatch.setattr(f"muniment.api.http.groups.{module}.PAGE_SIZE", 2)
    curator, *members = site.users("curator", "member", "member", "member", "member")
    group = curator.group(*members, title="Paged")
    for _ in range(2):
        curator.group(title="Paged")

    def sizes(url):
        while url:
            page = curator("GET", url)
            yield len(page["items"])
            url = page["next"]

    assert list(sizes("/api/groups?q=paged")) == [2, 1]
    assert list(sizes(f"/api/groups/{group}/members")) == [2, 2, 1]
    assert list(sizes("/api/me/notifications")) == [2, 2]


def test_a_users_part_is_exported_and_erased_and_their_groups_are_handed_over(site):
    curator, elder, younger = site.users("curator", "elder", "younger")
    shared, alone = curator.group(elder, younger), curator.group(public=True)
    under = elder.group(public=True)
    for user in (elder, curator):
        user("PUT", f"/api/groups/{under}/parents/{alone}")
    curator("PUT", f"/api/me/following/users/{elder.name}")
    elder("PUT", f"/api/me/following/users/{curator.name}")
    container = f"/api/containers/{elder.container()}"
    grant = {"level": "READ", "terms": "Study only."}
    (given,) = elder("PUT", f"{container}/grants/users/{curator.name}", grant)["items"]
    curator("POST", f"{container}/terms", {"terms_id": given["terms_id"]})
    with site.journal() as journal:
        data = json.loads(json.dumps(personal.export_of(journal, curator.account.actor)))
        with journal.writing():
            personal.erase(journal, curator.account.actor)
        assert not any(personal.export_of(journal, curator.account.actor).values())
    assert all(data.values())
    assert {each["group"] for each in data["memberships"]} == {shared, alone}
    assert roles(elder, shared) == {elder.name: "administrator", younger.name: "member"}
    assert younger.heard() == [("succession", shared)]
    assert sorted(elder.heard()) == [("parent-removed", under), ("succession", shared)]
    assert elder("GET", f"/api/groups/{shared}")["creator"] is None
    assert elder.items("/api/me/following") == elder.items(f"{container}/grants") == []
    elder("GET", f"/api/groups/{alone}", status=404)


@pytest.mark.parametrize("text", ["a\0b", "\ud800", "x" * 20_000], ids=["NUL", "half", "long"])
def test_what_is_not_text_is_refused_wherever_it_is_sent(site, text):
    (curator,) = site.users("curator")
    group, container = curator.group(), curator.container()
    space = f"/api/groups/{group}/space"
    for method, url, body in [
        ("POST", "/api/groups", {"name": text}),
        ("POST", "/api/groups", {"name": "fine", "title": text}),
        ("POST", "/api/groups", {"name": "fine", text: ""}),
        ("PATCH", f"/api/groups/{group}", {"description": text}),
        ("PUT", space, {"texts": {"about": text}}),
        ("PUT", space, {"texts": {text: ""}}),
        ("PUT", space, {"colours": {"text": text}}),
        ("PUT", space, {"logo": text}),
        ("PUT", space, {"featured": [text]}),
        ("PUT", space, {"scope": {"creator": [text]}}),
        ("PUT", space, {"scope": {text: ["IMAGE"]}}),
        (
            "PUT",
            f"/api/containers/{container}/grants/groups/{group}",
            {"level": "READ", "terms": text},
        ),
    ]:
        headers = curator.account.headers | {"Content-Type": "application/json"}
        answer = site.client.request(method, url, content=json.dumps(body), headers=headers)
        assert answer.status_code == 400, (url, answer.text)


def test_odd_addresses_find_nothing(site):
    (curator,) = site.users("curator")
    group, huge = curator.group(), 10**30
    curator("DELETE", f"/api/me/notifications/{huge}", status=404)
    curator("POST", "/api/me/notifications/read", {"up_to": -huge})
    assert curator.items(f"/api/me/notifications?before={huge}") == []
    curator("GET", f"/api/groups/{group}/space/search?limit={huge}", status=400)
    for odd in ("%00", "%ED%A0%80"):
        curator("GET", f"/api/groups/{group}{odd}", status=404)
        curator("GET", f"/api/containers/{odd}/grants", status=404)
        assert curator.items(f"/api/groups?q={odd}") == []
    curator("POST", "/api/groups", {"name": group.upper()}, status=409)
