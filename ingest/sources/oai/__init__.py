"""OAI-PMH 2.0 repositories as a source. docs/harvesting.md describes the behaviour."""

from collections.abc import Iterator
from contextlib import closing

from muniment.ingest.events import Event, Request, Source
from muniment.ingest.http import HttpClient
from muniment.ingest.sources.oai.endpoint import Endpoint
from muniment.ingest.sources.oai.harvest import Harvest
from muniment.ingest.sources.oai.prefetch import prefetched
from muniment.ingest.sources.oai.recognition import recognises
from muniment.ingest.sources.oai.repository import Repository

__all__ = ["SOURCE"]


def read(request: Request) -> Iterator[Event]:
    endpoint = Endpoint.of(request)
    with HttpClient(request.settings, request.location) as client:
        harvest = Harvest(Repository(client, endpoint), request)
        with closing(prefetched(harvest.batches(), interrupt=client.close)) as batches:
            for batch in batches:
                yield from batch


SOURCE = Source(order=50, recognises=recognises, read=read)
