"""Muniment: a linked-data knowledge graph service for cultural heritage.

These names are the whole public Python API; docs/python.md describes them. The sub-packages
are internal. Names load on first use, so that the command line starts at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from muniment.api.library import Muniment
    from muniment.ingest.previews import Judgement
    from muniment.ingest.summary import Summary
    from muniment.kg.errors import MunimentError, QueryError, UsageError
    from muniment.kg.findings import Finding

__all__ = [
    "Finding",
    "Judgement",
    "Muniment",
    "MunimentError",
    "QueryError",
    "Summary",
    "UsageError",
]

_HOMES = {
    "Finding": "kg.findings",
    "Judgement": "ingest.previews",
    "Muniment": "api.library",
    "Summary": "ingest.summary",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'muniment' has no attribute {name!r}")
    return getattr(import_module(f"muniment.{_HOMES.get(name, 'kg.errors')}"), name)
