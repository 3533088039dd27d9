"""Times as the API and the graph write them."""

from datetime import UTC, datetime


def moment(unix_time: int) -> str:
    return datetime.fromtimestamp(unix_time, UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
