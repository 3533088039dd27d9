import time
from datetime import UTC, datetime, timedelta
from types import SimpleNamespace

import pytest

from muniment.kg.access import grants
from muniment.kg.annotations import containers


def grant(container, holder):
    kind, name = ("groups", holder) if isinstance(holder, str) else ("users", holder.name)
    return f"/api/containers/{container}/grants/{kind}/{name}"


def hours(number):
    return (datetime.now(UTC) + timedelta(hours=number)).isoformat()


@pytest.fixture(scope="module")
def tree(site):
    """A project above an organisation above a group, with one member each."""
    owner, *members = site.users("owner", "partner", "colleague", "enthusiast")
    kinds = ("project", "organisation", "interest")
    names = [owner.group(member, kind=kind) for member, kind in zip(members, kinds, strict=True)]
    owner("PUT", f"/api/groups/{names[1]}/parents/{names[0]}")
    owner("PUT", f"/api/groups/{names[2]}/parents/{names[1]}")
    return owner, dict(zip(("project", "organisation", "group"), names, strict=True)), members


@pytest.mark.parametrize(
    ("given", "levels"),
    [
        ("WRITE project", "WRITE WRITE WRITE"),
        ("WRITE organisation", "NONE WRITE WRITE"),
        ("READ group", "NONE NONE READ"),
        ("WRITE project, NONE organisation", "WRITE WRITE WRITE"),
        ("WRITE project, READ organisation, NONE project", "NONE READ READ"),
        ("READ project, OWN organisation, WRITE group", "READ OWN OWN"),
    ],
)
def test_grants_flow_down_and_the_highest_wins(site, tree, given, levels):
    owner, groups, members = tree
    container = owner.container()
    for level, group in map(str.split, given.split(", ")):
        owner("PUT", grant(container, groups[group]), {"level": level})
    assert [site.level(member, container) for member in members] == levels.split()
    with site.journal() as journal:
        listings = [grants.shared_with(journal, m.account.actor, "container") for m in members]
    assert [container in ids for ids in listings] == [level != "NONE" for level in levels.split()]


def test_only_members_hold_a_groups_grant(site):
    owner, invited, asking, member = site.users("owner", "invited", "asking", "member")
    group, container = owner.group(member, public=True), owner.container()
    owner("PUT", f"/api/groups/{group}/invitations/{invited.name}")
    asking("POST", f"/api/groups/{group}/join")
    owner("PUT", grant(container, group), {"level": "WRITE"})
    levels = [site.level(user, container) for user in (invited, asking, member)]
    assert levels == ["NONE", "NONE", "WRITE"]
    member("PUT", grant(container, member), {"level": "OWN"}, status=403)
    member("DELETE", f"/api/groups/{group}/members/{member.name}")
    assert site.level(member, container) == "NONE"


def test_a_group_cannot_help_itself_to_a_parents_grants(site):
    owner, outsider = site.users("owner", "outsider")
    parent, child, container = owner.group(public=True), outsider.group(), owner.container()
    owner("PUT", grant(container, parent), {"level": "READ"})
    link = f"/api/groups/{child}/parents/{parent}"
    assert [outsider("PUT", link)["awaits"] for _ in range(2)] == ["parent", "parent"]
    assert site.level(outsider, container) == "NONE"
    assert owner.heard() == [("link-request", parent)]
    assert owner("PUT", link)["awaits"] is None
    assert site.level(outsider, container) == "READ"
    assert site.stranger.items(f"/api/groups/{parent}/links") == []
    assert [each["child"] for each in owner.items(f"/api/groups/{parent}/links")] == [child]
    owner("DELETE", link)
    assert site.level(outsider, container) == "NONE"


def test_a_new_group_of_a_deleted_ones_name_inherits_nothing(site):
    owner, outsider = site.users("owner", "outsider")
    group, container = owner.group(), owner.container()
    owner("PUT", grant(container, group), {"level": "READ"})
    owner("PUT", f"/api/groups/{group}/space", {"texts": {"about": "Ours"}})
    owner("DELETE", f"/api/groups/{group}")
    outsider.group(name=group)
    assert site.level(outsider, container) == "NONE"
    assert outsider("GET", f"/api/groups/{group}/space")["texts"] == {}
    assert owner.items(f"/api/containers/{container}/grants") == []


def test_a_grant_to_a_group_that_went_private_can_still_be_taken_away(site):
    owner, curator = site.users("owner", "curator")
    group, container = curator.group(public=True), owner.container()
    owner("PUT", grant(container, group), {"level": "READ"})
    curator("PATCH", f"/api/groups/{group}", {"public": False})
    owner("DELETE", grant(container, group))
    assert site.level(curator, container) == "NONE"
    owner("PUT", grant(container, group), {"level": "READ"}, status=404)


def test_a_protected_space_opens_on_its_terms_from_its_start_to_its_end(site, monkeypatch):
    owner, keen, idle, outsider = site.users("owner", "keen", "idle", "outsider")
    group, container = owner.group(keen, idle), owner.container()
    terms = f"/api/containers/{container}/terms"
    space = {"level": "READ", "starts": hours(1), "ends": hours(3), "terms": "No resale."}
    owner("PUT", grant(container, group), space)
    assert keen.heard()[0] == ("share", container)
    (offer,) = keen.items("/api/me/shares")
    assert (offer["terms"], offer["awaits_acceptance"]) == ("No resale.", True)
    consent = {"terms_id": offer["terms_id"]}
    outsider("POST", terms, consent, status=404)
    assert not keen("POST", terms, consent)["items"][0]["awaits_acceptance"]
    assert owner.items(f"/api/containers/{container}/grants")[0]["accepted_by"] == [keen.name]

    def levels_after(hours):
        monkeypatch.setattr(
            grants, "time", SimpleNamespace(time=lambda: time.time() + hours * 3600)
        )
        return [site.level(user, container) for user in (keen, idle)]

    assert levels_after(0) == ["NONE", "NONE"]
    assert levels_after(2) == ["READ", "NONE"]
    assert levels_after(3) == ["NONE", "NONE"]
    assert keen.items("/api/me/shares") == []
    assert ("share", container) not in keen.heard()
    keen("GET", terms, status=404)


def test_annotations_are_served_until_the_grant_ends(site):
    owner, member = site.users("owner", "member")
    group, container = owner.group(member), owner.container()
    page = f"/annotations/{container}/"
    member("GET", page, status=404)
    ends = int(time.time()) + 4
    until = datetime.fromtimestamp(ends, UTC).isoformat()
    owner("PUT", grant(container, group), {"level": "READ", "ends": until})
    member("GET", page, status=200)
    time.sleep(max(0, ends - time.time()))
    member("GET", page, status=404)


def test_changed_terms_must_be_accepted_anew(site):
    owner, reader = site.users("owner", "reader")
    container = owner.container()
    terms = f"/api/containers/{container}/terms"

    def offer(**fields):
        (given,) = owner("PUT", grant(container, reader), {"level": "READ"} | fields)["items"]
        return {"terms_id": given["terms_id"]}

    first = offer(terms="Study only.")
    reader("POST", terms, first)
    offer(terms="Study only.", ends=hours(5))
    assert site.level(reader, container) == "READ"
    second = offer(terms="Credit the museum.")
    reader("POST", terms, first, status=409)
    assert site.level(reader, container) == "NONE"
    reader("POST", terms, second)
    assert site.level(reader, container) == "READ"


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        ({"level": "OWN", "ends": hours(9)}, "could lift"),
        ({"level": "OWN", "terms": "Be kind."}, "could lift"),
        ({"ends": hours(-1)}, "in the future"),
        ({"starts": hours(9), "ends": hours(8)}, "after starts"),
        ({"ends": "2999-01-01T00:00:00"}, "timezone"),
        ({"ends": "9999-12-31T23:59:59-23:00"}, "1970 to 9998"),
        ({"starts": "0001-01-01T00:00:00+23:00"}, "1970 to 9998"),
        ({"ends": 10**40}, "ends"),
        ({"terms": "a\0b"}, "U+0000"),
        ({"level": "ALL"}, "level"),
    ],
)
def test_a_wrong_grant_is_refused(tree, fields, said):
    owner, groups, _ = tree
    container = owner.container()
    refusal = owner(
        "PUT", grant(container, groups["group"]), {"level": "READ"} | fields, status=400
    )
    assert said in refusal["detail"]
    assert owner.items(f"/api/containers/{container}/grants") == []


def test_a_private_thing_answers_as_one_that_is_not_there(site):
    owner, outsider = site.users("owner", "outsider")
    private, deleted = owner.container(), owner.container()
    with site.journal() as journal:
        containers.delete(journal, owner.account.actor, deleted)
    for user in (outsider, site.stranger):
        for part in ("grants", "terms"):
            urls = [f"/api/containers/{id}/{part}" for id in (private, deleted, "none")]
            assert len({user.send("GET", url).text for url in urls}) == 1
