"""A file or an archive at a URL, or a list there that leads to records."""

import re
import tempfile
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from urllib.parse import unquote, urlsplit

from muniment.ingest.crawl.fetcher import Fetcher
from muniment.ingest.crawl.start import first_step, known_record
from muniment.ingest.crawl.walk import Walk
from muniment.ingest.events import Event, Request, Source
from muniment.ingest.http.urls import parse_url
from muniment.ingest.sources.documents import read_documents
from muniment.ingest.sources.unpacking import Unpacker

_CRAWLED_NAME = re.compile(
    r"https?://[^?]*/(?:robots\.txt|[^/]*sitemap[^/]*\.(?:xml|txt|gz)|resourcesync|manifest"
    r"|[^/]*\.json)"
)


def _needs_no_probing(request: Request) -> bool:
    """Its name, or the last run, shows that it is no OAI-PMH or SRU server."""
    if request.set or request.prefix or request.reading.query:
        return False
    return "crawl" in request.mark or bool(_CRAWLED_NAME.fullmatch(request.location))


def _read(request: Request) -> Iterator[Event]:
    parse_url(request.location)
    with closing(Fetcher(request)) as fetcher, tempfile.TemporaryFile() as file:
        if not (step := known_record(fetcher, request)):
            reply = fetcher.client.download(request.location, file)
            step = first_step(fetcher, request, reply, file)
        if step:
            yield from Walk(fetcher, request).events([step])
            return
        fetcher.close()
        url = urlsplit(request.location)
        name = unquote(url.path.rpartition("/")[2]) or url.netloc.rpartition("@")[2]
        unpacker = Unpacker(request.settings)
        public = replace(request, location=fetcher.source)
        yield from read_documents(public, unpacker, unpacker.file(file, name), reply.charset)


WITHOUT_PROBING = Source(48, _needs_no_probing, _read)
SOURCE = Source(90, lambda request: request.location.lower().startswith(("http:", "https:")), _read)
