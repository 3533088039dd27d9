"""Describe the parameters of routes that read a protocol's query string for themselves."""

from typing import Any


def query_parameters(meanings: dict[str, str]) -> dict[str, Any]:
    """For a route's `openapi_extra`."""
    return {
        "parameters": [
            {"name": name, "in": "query", "description": meaning, "schema": {"type": "string"}}
            for name, meaning in meanings.items()
        ]
    }
