"""The sample's web sites as a source: sample://FOLDER/FILE.

Links never lead to local files, so the folder is served on loopback and crawled like any site.
Its files call it https://FOLDER.example.org. That name is put back into whatever is read, so the
records are the same whichever port was free.
"""

import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from pathlib import Path

from muniment.ingest.events import Checkpoint, End, Event, Item, Linked, Request, Source
from muniment.kg.errors import SourceError

_SCHEME = "sample://"
_SITES = ("iiif", "gallery")


def _read(request: Request) -> Iterator[Event]:
    from muniment.ingest.batches import events_of  # which imports the sources

    site, _, start = request.location.removeprefix(_SCHEME).partition("/")
    if site not in _SITES:
        raise SourceError(f"The sample has no site {site!r}. Use one of {', '.join(_SITES)}.")
    name = f"https://{site}.example.org"
    with _served(Path(__file__).with_name(site), name) as origin:
        crawl = Request(f"{origin}/{start}", request.settings, full=True, reading=request.reading)
        with closing(events_of(crawl)) as events:
            for event in events:
                if isinstance(event, Item):
                    yield _renamed(event, origin, name)
                elif isinstance(event, End):
                    yield End(event.whole)
                elif not isinstance(event, Checkpoint):
                    yield event


def _renamed(item: Item, origin: str, name: str) -> Item:
    def text(value: str) -> str:
        return value.replace(origin, name)

    def data(value: bytes) -> bytes:
        return value.replace(origin.encode(), name.encode())

    return replace(
        item,
        data=data(item.data),
        document=text(item.document),
        key=text(item.key),
        linked=tuple(Linked(text(one.url), data(one.data), one.encoding) for one in item.linked),
        validators={},
    )


@contextmanager
def _served(folder: Path, name: str) -> Iterator[str]:
    """Gives the origin at which the folder's files are, with their links leading there too."""
    import mimetypes
    from http.server import BaseHTTPRequestHandler
    from socketserver import ThreadingTCPServer

    files = {f"/{path.name}": path for path in folder.iterdir()}

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            if not (path := files.get(self.path.partition("?")[0])):
                self.send_error(404)
                return
            body = path.read_bytes().replace(name.encode(), origin.encode())
            self.send_response(200)
            self.send_header("Content-Type", mimetypes.guess_type(path.name)[0] or "text/plain")
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_: object) -> None:
            pass

    with ThreadingTCPServer(("127.0.0.1", 0), Handler) as server:
        origin = f"http://127.0.0.1:{server.server_address[1]}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield origin
        finally:
            server.shutdown()


SOURCE = Source(5, lambda request: request.location.startswith(_SCHEME), _read)
