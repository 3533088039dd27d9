from support.access import Row, everyone

ROWS = [
    Row("GET", "/search", everyone(), "/search?q=durer"),
    Row("GET", "/search/suggest", everyone(), "/search/suggest?q=dur"),
    Row("GET", "/search/similar", everyone(), lambda world: f"/search/similar?id={world.item}"),
    Row("GET", "/search/entities", everyone(), "/search/entities?q=durer"),
    Row("GET", "/search/places", everyone()),
]
