from support.access import Row, everyone

ROWS = [Row("GET", "/api/replication/changes", everyone(200))]
