from muniment.kg.annotations import containers
from muniment.kg.journal.database import Journal
from support.access import Row, everyone
from support.accounts import make_user
from support.sharing import sharing_rows

GROUP = "/api/groups/{name}"
PRIVATE_READ = (404, 404, 200, 200)


def group(world, public=False):
    new = {"name": world.unique("group"), "public": public}
    return world.as_owner("POST", "/api/groups", json=new).json()["name"]


def container(world):
    with Journal(world.settings.data) as journal:
        return containers.create(journal, world.owner.actor, "Notes", public=False).name


def at(rest="", *, public=False, **arguments):
    return lambda world: {"url": f"/api/groups/{group(world, public)}{rest}", **arguments}


def with_a_member(*, public, **arguments):
    def request(world):
        url = f"/api/groups/{group(world, public)}"
        member = make_user(world.settings, world.unique("member"))
        world.as_owner("PUT", f"{url}/invitations/{member.name}")
        world.client.post(f"{url}/join", headers=member.headers).raise_for_status()
        return {"url": f"{url}/members/{member.name}", **arguments}

    return request


def link(*, public, made=False):
    def request(world):
        url = f"/api/groups/{group(world, public)}/parents/{group(world, public)}"
        if made:
            world.as_owner("PUT", url)
        return url

    return request


def owners_notification(world):
    url = f"/api/groups/{group(world, public=True)}/join"
    world.client.post(url, headers=world.other.headers).raise_for_status()
    newest = world.as_owner("GET", "/api/me/notifications").json()["items"][0]
    return f"/api/me/notifications/{newest['id']}"


def users(status):
    return (401, status, status, status)


def of_a_group(public):
    note = "public" if public else "private"
    readers = everyone() if public else PRIVATE_READ

    def insiders(status):
        return (401, 403 if public else 404, status, status)

    def following(world):
        return f"/api/me/following/groups/{group(world, public)}"

    rows = [
        ("GET", "", readers, at(public=public)),
        ("PATCH", "", insiders(200), at(public=public, json={"title": "Prints"})),
        ("DELETE", "", insiders(204), at(public=public)),
        ("GET", "/links", readers, at("/links", public=public)),
        ("PUT", "/parents/{parent}", insiders(200), link(public=public)),
        ("DELETE", "/parents/{parent}", insiders(204), link(public=public, made=True)),
        ("GET", "/members", insiders(200), at("/members", public=public)),
        ("PUT", "/invitations/{user}", insiders(200), at("/invitations/other", public=public)),
        ("POST", "/join", (401, *readers[1:]), at("/join", public=public)),
        ("PUT", "/members/{user}", insiders(200), with_a_member(public=public, json={})),
        ("DELETE", "/members/{user}", insiders(204), with_a_member(public=public)),
        ("GET", "/space", readers, at("/space", public=public)),
        ("PUT", "/space", insiders(200), at("/space", public=public, json={})),
        ("GET", "/space/search", readers, at("/space/search", public=public)),
    ]
    followers = (401, 204 if public else 404, 204, 204)
    return [
        *(Row(method, GROUP + rest, *tried, note=note) for method, rest, *tried in rows),
        Row("PUT", "/api/me/following/{holders}/{name}", followers, following, note=note),
    ]


ROWS = [
    Row("GET", "/api/groups", everyone()),
    Row(
        "POST",
        "/api/groups",
        users(201),
        lambda world: {"url": "/api/groups", "json": {"name": world.unique("group")}},
    ),
    *of_a_group(public=True),
    *of_a_group(public=False),
    Row("GET", "/api/me/groups", users(200)),
    Row("GET", "/api/me/shares", users(200)),
    Row("GET", "/api/me/following", users(200)),
    Row(
        "DELETE", "/api/me/following/{holders}/{name}", users(204), "/api/me/following/users/owner"
    ),
    Row("GET", "/api/me/notifications", users(200)),
    Row("POST", "/api/me/notifications/read", users(204)),
    Row("DELETE", "/api/me/notifications/{id}", (401, 404, 204, 404), owners_notification),
    *sharing_rows("/api/containers", container),
]
