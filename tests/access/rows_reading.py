from support.access import Row, everyone

ROWS = [
    Row("GET", "/static/{name:path}", everyone(), "/static/site.css"),
    Row("GET", "/favicon.ico", everyone()),
    Row("GET", "/stand-ins/{name}.svg", everyone(), "/stand-ins/one.svg"),
]
