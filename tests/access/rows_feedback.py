from support.access import Row, everyone
from support.feedback import proposal

ACCEPT = {"verdict": "accepted", "version": 1}
USERS, MODERATORS = (401, 204, 204, 204), (401, 403, 403, 204)


def _proposed(world):
    document = {"target": world.url + world.item} | proposal("dc:subject", world.unique("bird"))
    return world.as_owner("POST", "/annotations/", json=document).headers["location"]


def about(path, **arguments):
    return lambda world: {"url": path, "params": {"annotation": _proposed(world)}, **arguments}


def _judged(world):
    request = about("/api/moderation/verdict")(world)
    world.client.put(**request, json=ACCEPT, headers=world.admin.headers).raise_for_status()
    return request


def _evidence(world):
    world.once(_judged)
    query = "SELECT ?x { ?x prov:wasDerivedFrom ?annotation ; rdf:value ?value }"
    found = world.client.get("/sparql", params={"query": query}).json()
    return found["results"]["bindings"][0]["x"]["value"]


def on(method, path, statuses, **arguments):
    return Row(method, path, statuses, about(path, **arguments))


ROWS = [
    Row("GET", "/api/me/trusted", (401, 200, 200, 200), "/api/me/trusted"),
    Row("PUT", "/api/me/trusted/{name}", USERS, "/api/me/trusted/owner"),
    Row("DELETE", "/api/me/trusted/{name}", USERS, "/api/me/trusted/owner"),
    on("GET", "/api/feedback", everyone(200)),
    on("PUT", "/api/feedback/vote", (401, 204, 403, 204), json={"value": 1}),
    on("PUT", "/api/feedback/flag", USERS),
    on("DELETE", "/api/feedback/flag", USERS),
    *(
        Row("GET", path, (401, 403, 403, 200), path)
        for path in (f"/api/moderation/{name}" for name in ("flags", "hidden", "proposals"))
    ),
    on("DELETE", "/api/moderation/flags", MODERATORS),
    on("PUT", "/api/moderation/hidden", MODERATORS),
    on("DELETE", "/api/moderation/hidden", MODERATORS),
    on("PUT", "/api/moderation/verdict", MODERATORS, json=ACCEPT),
    Row("DELETE", "/api/moderation/verdict", MODERATORS, _judged),
    Row("GET", "/link/{dataset}/correction/{id}", everyone(200), _evidence),
    Row(
        "GET",
        "/item/{dataset}/{id}",
        (401, 200, 200, 200),
        lambda world: f"{world.item}?annotations=trusted",
        note="with trusted annotations",
    ),
]
