from support.access import Row, everyone

ROWS = [
    Row("GET", "/static/{name:path}", everyone(), "/static/site.css"),
    Row("GET", "/search/everywhere", everyone(), "/search/everywhere?q=durer"),
    Row("GET", "/favicon.ico", everyone()),
    Row("GET", "/stand-ins/{name}.svg", everyone(), "/stand-ins/one.svg"),
]
