"""Fetch what a SPARQL update wants to LOAD, from the hosts that the operator has named."""

import time
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from urllib.parse import urlsplit

from muniment.ingest.http.client import HttpClient
from muniment.ingest.http.replies import status_error
from muniment.kg.errors import MunimentError, SourceError, TooLarge
from muniment.kg.graphs.documents import Document, media_type_for
from muniment.kg.settings import MB, Settings
from muniment.kg.sparql.errors import QueryRefused, QueryTimedOut
from muniment.kg.sparql.federation import is_allowed

_ACCEPT = "text/turtle, application/n-triples, application/rdf+xml, application/ld+json;q=0.5"


def fetch_documents(settings: Settings, urls: Iterable[str]) -> dict[str, Document | str]:
    """For each address its document, or why there is none, which LOAD SILENT overlooks."""
    wanted = list(dict.fromkeys(urls))
    for url in wanted:
        _require_allowed(settings, url)
    loaded: dict[str, Document | str] = {}
    size, deadline = 0, time.monotonic() + settings.query_timeout
    for url in wanted:
        if (seconds := deadline - time.monotonic()) <= 0:
            raise QueryTimedOut(
                f"Fetching took over {settings.query_timeout:g} s (the setting query_timeout). "
                "Nothing was changed. LOAD fewer documents at a time."
            )
        try:
            loaded[url] = document = _fetch(settings, url, seconds)
            size += len(document.data)
        except QueryRefused:
            raise
        except MunimentError as error:
            loaded[url] = str(error).replace("max_document_mb", "graph_max_mb")
        if size > settings.graph_max_mb * MB:
            raise TooLarge(
                f"The documents are over {settings.graph_max_mb} MB together (the setting "
                "graph_max_mb). LOAD fewer at a time."
            )
    return loaded


def _fetch(settings: Settings, url: str, seconds: float) -> Document:
    limits = replace(
        settings,
        max_document_mb=settings.graph_max_mb,
        http_timeout=seconds,
        http_retries=0,
        http_max_wait=0,
    )
    with HttpClient(limits, url) as client:
        check = partial(_require_allowed, settings)
        reply = client.get(url, headers={"Accept": _ACCEPT}, on_redirect=check)
    if not reply.ok:
        raise status_error(reply)
    declared = reply.headers.get("content-type", "")
    if not (media_type := media_type_for(declared, urlsplit(reply.url).path)):
        raise SourceError(f"{reply.url} is {declared!r}, not RDF. Give the address of an RDF file.")
    return Document(reply.url, media_type, reply.body, reply.url)


def _require_allowed(settings: Settings, url: str) -> None:
    if not is_allowed(url, settings.service_hosts):
        raise QueryRefused(
            f"LOAD may fetch only from the hosts in the setting service_hosts, and <{url[:200]}> "
            "is on none. Upload the document to /graph-store, or ask the operator to add the host."
        )
