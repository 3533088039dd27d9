"""The access table's rows for the routes that `sharing_routes` mounts."""

from support.access import Row
from support.accounts import make_user

OWNERS = (401, 404, 200, 200)


def sharing_rows(prefix, make):
    """`make(world)` returns the id of a new private thing of the owner's."""

    def at(rest, **arguments):
        return lambda world: {"url": f"{prefix}/{world.once(make)}{rest}", **arguments}

    def to_a_newcomer(**arguments):
        def request(world):
            name = make_user(world.settings, world.unique("reader")).name
            return at(f"/grants/users/{name}", **arguments)(world)

        return request

    def offered_to_other(world):
        url = f"{prefix}/{make(world)}"
        grant = {"level": "READ", "terms": "For study only."}
        given = world.as_owner("PUT", f"{url}/grants/users/other", json=grant).json()["items"]
        return {"url": f"{url}/terms", "json": {"terms_id": given[0]["terms_id"]}}

    route = prefix + "/{id}"
    grant = route + "/grants/{holders}/{name}"
    return [
        Row("GET", route + "/grants", OWNERS, at("/grants")),
        Row("PUT", grant, OWNERS, to_a_newcomer(json={"level": "READ"})),
        Row("DELETE", grant, (401, 404, 204, 204), to_a_newcomer()),
        Row("GET", route + "/terms", OWNERS, at("/terms")),
        Row("POST", route + "/terms", (401, 200, 409, 409), offered_to_other),
    ]
