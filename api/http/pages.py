"""The page of a resource that has no page of its own: its statements as they are."""

from typing import Any

from fastapi import Request

from muniment.api.http.installation import settings_of
from muniment.api.http.reading.languages import Reader
from muniment.api.http.rendering import html, render, root
from muniment.kg import quads
from muniment.kg.model import Node

__all__ = ["render", "resource", "root", "statements"]


def resource(request: Request, lines: list[str]) -> str:
    nodes = quads.to_nodes(lines, settings_of(request).base_url)
    return html(request, "resource.html", **statements(request, nodes))


def statements(request: Request, nodes: list[Node]) -> dict[str, Any]:
    """What the macros of reading/data.html need."""
    return {
        "nodes": nodes,
        "places": {node.id: index for index, node in enumerate(nodes)},
        "label": Reader(request).label,
    }
