"""A file or an archive at a URL."""

import tempfile
from collections.abc import Iterator
from dataclasses import replace
from urllib.parse import unquote, urlsplit

from muniment.ingest.events import Event, Request, Source
from muniment.ingest.http import HttpClient, without_credentials
from muniment.ingest.sources.documents import read_documents
from muniment.ingest.sources.unpacking import Unpacker


def _read(request: Request) -> Iterator[Event]:
    url = urlsplit(request.location)
    host = url.netloc.rpartition("@")[2]
    with tempfile.TemporaryFile() as file:
        with HttpClient(request.settings, request.location) as client:
            reply = client.download(request.location, file)
        unpacker = Unpacker(request.settings)
        members = unpacker.file(file, unquote(url.path.rpartition("/")[2]) or host)
        public = replace(request, location=without_credentials(request.location))
        yield from read_documents(public, unpacker, members, reply.charset)


SOURCE = Source(90, lambda request: request.location.lower().startswith(("http:", "https:")), _read)
