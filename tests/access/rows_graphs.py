"""Anybody reads a graph, and only administrators write one."""

from support.access import Row, everyone

TURTLE = {"content": "<urn:s> <urn:p> 1 .", "headers": {"Content-Type": "text/turtle"}}


def administrators(status):
    return (401, 403, 403, status)


def rows_for(route, start):
    def new(world):
        return {"url": start + world.unique("graph"), **TURTLE}

    def existing(world):
        url = new(world)["url"]
        headers = world.admin.headers | TURTLE["headers"]
        world.client.put(url, content=TURTLE["content"], headers=headers).raise_for_status()
        return url

    return [
        Row("GET", route, everyone(), existing),
        Row("PUT", route, administrators(201), new),
        Row("POST", route, administrators(201), new),
        Row("DELETE", route, administrators(204), existing),
    ]


def harvested(world):
    return {"url": f"/graph-store?graph={world.url}/graph/dataset/{world.dataset}", **TURTLE}


UPDATE = {"url": "/sparql", "data": {"update": "CLEAR DEFAULT"}}
ROWS = [
    *rows_for("/graph-store", "/graph-store?graph=urn:"),
    *rows_for("/graph-store/{path:path}", "/graph-store/"),
    Row("PUT", "/graph-store", administrators(403), harvested, note="harvested"),
    Row("POST", "/sparql", administrators(204), UPDATE, note="update"),
]
