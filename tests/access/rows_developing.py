from support.access import Row, everyone

ROWS = [
    Row("GET", "/tag-suggestions", everyone(), "/tag-suggestions?q=albr"),
    Row("GET", "/console", everyone(), "/console?query=ASK%7B%7D"),
    Row("POST", "/console", everyone(), {"url": "/console", "data": {"query": "ASK {}"}}),
    Row(
        "POST",
        "/console",
        everyone(403),
        {"url": "/console", "data": {"query": "CLEAR ALL"}},
        note="an update",
    ),
    Row("GET", "/docs", everyone()),
    Row("GET", "/docs/{name}", everyone(), "/docs/search"),
]
