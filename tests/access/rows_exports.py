from support.access import Row, everyone

QUERIES = {"queries": '{"q0": {"query": "work"}}'}


def about_item(path):
    return lambda world: {"url": path, "params": {"id": world.item}}


ROWS = [
    Row("GET", "/reconcile", everyone(200), "/reconcile"),
    Row("POST", "/reconcile", everyone(200), {"url": "/reconcile", "data": QUERIES}),
    Row("GET", "/reconcile/suggest/entity", everyone(200), "/reconcile/suggest/entity?prefix=wo"),
    Row("GET", "/reconcile/suggest/type", everyone(200), "/reconcile/suggest/type"),
    Row("GET", "/reconcile/suggest/property", everyone(200), "/reconcile/suggest/property"),
    Row("GET", "/reconcile/properties", everyone(200), "/reconcile/properties"),
    Row("GET", "/reconcile/view", everyone(303), about_item("/reconcile/view")),
    Row("GET", "/reconcile/preview", everyone(200), about_item("/reconcile/preview")),
    Row("GET", "/dump.{ending}", everyone(200), "/dump.csv"),
    Row("GET", "/dump/{file}", everyone(200), lambda world: f"/dump/{world.dataset}.edm.zip"),
    Row("GET", "/.well-known/void", everyone(200), "/.well-known/void"),
    Row("GET", "/.well-known/void.{suffix}", everyone(200), "/.well-known/void.rdf"),
]
