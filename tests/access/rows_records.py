"""Records, what they lead to, and the SPARQL endpoint: all open to everyone."""

from muniment.kg.media import thumbnails
from support.access import Row, everyone

ASK = {"query": "ASK {}"}


def minted(start):
    def first_iri(world):
        query = f'SELECT ?s {{ ?s ?p ?o FILTER STRSTARTS(STR(?s), "{world.url}{start}") }} LIMIT 1'
        found = world.client.get("/sparql", params={"query": query}).json()
        return found["results"]["bindings"][0]["s"]["value"]

    return lambda world: world.once(first_iri)


def a_thumbnail(world):
    return f"/thumbnail/{thumbnails.save(world.settings.data, b'a picture')}.jpg"


ROWS = [
    *(
        Row("GET", route, everyone())
        for route in ("/", "/healthz", "/openapi.json", "/context/edm.jsonld", "/vocab")
    ),
    Row("GET", "/vocab.{suffix}", everyone(), "/vocab.ttl"),
    Row("GET", "/item/{dataset}/{id}", everyone(), lambda world: world.item),
    Row("GET", "/dataset/{name}", everyone(), lambda world: f"/dataset/{world.dataset}"),
    Row("GET", "/graph/{path}", everyone(), "/graph/entities"),
    Row("GET", "/entity/{kind}/{id}", everyone(), minted("/entity/")),
    Row("GET", "/link/{dataset}/{id}", everyone(), minted("/link/")),
    Row("GET", "/thumbnail/{digest}.jpg", everyone(), a_thumbnail),
    Row("GET", "/sparql", everyone(), {"url": "/sparql", "params": ASK}),
    Row("GET", "/sparql/", everyone(), {"url": "/sparql/", "params": ASK}),
    Row("POST", "/sparql", everyone(), {"url": "/sparql", "data": ASK}),
    Row("POST", "/sparql/", everyone(), {"url": "/sparql/", "data": ASK}),
]
