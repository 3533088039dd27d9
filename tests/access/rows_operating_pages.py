"""The operators' pages are for administrators, and validation is for everyone."""

from support.access import Row, everyone
from support.records import edm

ONE = "/admin/datasets/{name}"


def admins(status=200):
    return (401, 403, 403, status)


def defined(world):
    name, headers = world.unique("edited"), world.admin.headers
    url = f"/api/datasets/{name}"
    world.client.put(f"{url}/files/rows.csv", content="id,title\n1,Jug\n", headers=headers)
    world.client.put(url, json={"source": "rows.csv"}, headers=headers).raise_for_status()
    return name


def at(route, **arguments):
    return lambda world: {"url": route.format(name=world.once(defined)), **arguments}


def a_name(world):
    found = world.client.get("/api/links?status=all", headers=world.admin.headers).json()
    return {"url": f"/api/links/{found['items'][0]['id']}/decision", "json": {"action": "undo"}}


PAGES = ("", "/new", "/links", "/moderation", "/users", "/usage")
TABS = (ONE, f"{ONE}/source", f"{ONE}/mapping", f"{ONE}/quality")

ROWS = [
    *(Row("GET", f"/admin{page}", admins()) for page in PAGES),
    *(Row("GET", tab, admins(), at(tab)) for tab in TABS),
    Row(
        "POST",
        f"{ONE}/preview",
        admins(),
        at(f"{ONE}/preview", json={"mapping": "", "changes": {}}),
    ),
    Row("PATCH", "/api/datasets/{name}", admins(), at("/api/datasets/{name}", json={})),
    Row("POST", "/api/datasets/{name}/suggestion", admins(), at("/api/datasets/{name}/suggestion")),
    Row("GET", "/api/links", admins()),
    Row("POST", "/api/links/{id}/decision", admins(), a_name),
    Row("GET", "/api/usage", admins()),
    Row("GET", "/validate", everyone()),
    Row("POST", "/validate", everyone(), {"url": "/validate", "data": {"text": edm()}}),
    Row("POST", "/api/validate", everyone(), {"url": "/api/validate", "content": edm()}),
]
