from support.access import Row, everyone
from support.sharing import sharing_rows

ALL, ONE = "/api/collections", "/api/collections/{id}"
MEMBER = ONE + "/members/{member}"
ANY_VERSION = {"If-Match": "*"}
READERS = (404, 404, 200, 200)


def new(world, public=False):
    return world.as_owner("POST", ALL, json={"title": "Prints", "public": public}).json()["id"]


def at(route, public, **arguments):
    def request(world):
        id, member = new(world, public), None
        if "{member}" in route:
            added = world.as_owner("POST", f"{ALL}/{id}/members", json={"item": world.item})
            member = added.json()["id"]
        return {"url": route.format(id=id, member=member), "headers": ANY_VERSION, **arguments}

    return request


def read(route):
    return [
        Row("GET", route, READERS, at(route, False), note="private"),
        Row("GET", route, everyone(), at(route, True), note="public"),
    ]


def write(method, route, done, *, for_readers=403, **arguments):
    return [
        Row(method, route, (401, other, done, done), at(route, public, **arguments), note=note)
        for note, public, other in (("private", False, 404), ("public", True, for_readers))
    ]


def of_the_record(world):
    return {"url": "/api/likes", "params": {"item": world.item}}


def of_a_private_collection(world):
    return {"url": "/api/likes", "params": {"item": f"/collection/{new(world)}"}}


ROWS = [
    Row("POST", ALL, (401, 201, 201, 201), {"url": ALL, "json": {"title": "Prints"}}),
    Row("GET", ALL, everyone()),
    *(*read(ONE), *read(MEMBER), *read("/collection/{id}"), *read("/iiif/curated/{id}")),
    *write("PATCH", ONE, 200, json={"title": "Drawings"}),
    *write("DELETE", ONE, 204),
    *write("PUT", ONE + "/order", 200, json={"members": []}),
    *write("POST", ONE + "/copies", 201, for_readers=201),
    *write("POST", ONE + "/members", 201, json={"item": "/item/museum/one"}),
    *write("PATCH", MEMBER, 200, json={"note": "Early."}),
    *write("DELETE", MEMBER, 204),
    Row("GET", "/api/likes", everyone(), of_the_record),
    Row("GET", "/api/likes", READERS, of_a_private_collection, note="private"),
    Row("PUT", "/api/likes", (401, 200, 200, 200), of_the_record),
    Row("PUT", "/api/likes", (401, 404, 200, 200), of_a_private_collection, note="private"),
    Row("DELETE", "/api/likes", (401, 204, 204, 204), of_the_record),
    Row("GET", "/api/me/favourites", (401, 200, 200, 200)),
    *sharing_rows(ALL, new),
]
