"""The metrics hold only public counts."""

from support.access import Row, everyone

ROWS = [Row("GET", "/metrics", everyone(), {"url": "/metrics"})]
