from support.access import Row, everyone

ROWS = [
    Row("GET", "/dump.{ending}", everyone(200), "/dump.csv"),
    Row("GET", "/dump/{file}", everyone(200), lambda world: f"/dump/{world.dataset}.edm.zip"),
    Row("GET", "/.well-known/void", everyone(200), "/.well-known/void"),
    Row("GET", "/.well-known/void.{suffix}", everyone(200), "/.well-known/void.rdf"),
]
