"""Search the local index and outside services at once. docs/federated-search.md is the manual."""

from muniment.ingest.federated.collecting import collect, provenance
from muniment.ingest.federated.model import Filters, SourceFailed
from muniment.ingest.federated.publishing import settle
from muniment.ingest.federated.searching import search, sources

__all__ = ["Filters", "SourceFailed", "collect", "provenance", "search", "settle", "sources"]
