"""Anyone may search. Collecting stores a record, and so needs an account."""

from support.access import Row, everyone

OWN_RECORD = {"url": "/api/federated/collected", "json": {"source": "local", "id": "museum/one"}}
ROWS = [
    Row("GET", "/api/federated/sources", everyone()),
    Row("GET", "/api/federated/search", everyone(), "/api/federated/search?q=Albrecht"),
    Row("POST", "/api/federated/collected", (401, 200, 200, 200), OWN_RECORD),
]
