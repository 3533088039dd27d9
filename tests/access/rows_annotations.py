"""Public annotations are read by all and changed by their authors. Private ones look like none."""

from support.access import Row, everyone
from support.annotating import note

NOTE = {"json": note()}


def container(world):
    return world.as_owner("POST", "/api/containers", json={"label": "Notes"}).json()


def private(world):
    return world.once(container)["id"]


def public(world):
    return "/annotations/"


def at(url, **arguments):
    return lambda world: {"url": url(world), **arguments}


def posted(where):
    return lambda world: world.as_owner("POST", where(world), **NOTE).headers["Location"]


def settings(world):
    return f"/api/containers/{container(world)['name']}"


def rows_for(route, where, reading, posting, refusal):
    one, new = route + "{id}", posted(where)
    return [
        *(Row(method, route, reading, where) for method in ("GET", "OPTIONS")),
        Row("POST", route, posting, at(where, **NOTE)),
        *(Row(method, route, everyone(405), where) for method in ("PUT", "PATCH", "DELETE")),
        *(Row(method, one, reading, new) for method in ("GET", "OPTIONS")),
        Row("GET", one, reading, lambda world: new(world) + "?version=1", note="a version"),
        Row("PUT", one, (401, refusal, 200, 200), at(new, **NOTE)),
        Row("DELETE", one, (401, refusal, 204, 204), new),
    ]


def batch(action, **arguments):
    url = f"/api/annotations/{action}?container="
    return at(lambda world: url + world.once(container)["name"], **arguments)


OWNERS = (404, 404, 200, 200)
NEW_CONTAINER = {"url": "/api/containers", "json": {"label": "Notes"}}
ROWS = [
    *rows_for("/annotations/", public, everyone(), (401, 201, 201, 201), 403),
    *rows_for("/annotations/{name}/", private, OWNERS, (401, 404, 201, 201), 404),
    Row("GET", "/api/containers", everyone()),
    Row("POST", "/api/containers", (401, 201, 201, 201), NEW_CONTAINER),
    Row("GET", "/api/containers/{id}", OWNERS, settings),
    Row("PATCH", "/api/containers/{id}", (401, 404, 200, 200), at(settings, json={"public": True})),
    Row("DELETE", "/api/containers/{id}", (401, 404, 204, 204), settings),
    Row("POST", "/api/annotations/import", (401, 404, 200, 200), batch("import", json=[note()])),
    Row("GET", "/api/annotations/export", OWNERS, batch("export")),
]
