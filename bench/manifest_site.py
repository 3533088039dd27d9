"""A loopback site of IIIF manifests that takes 20 ms over every request, and counts them."""

import asyncio
import json
import threading
import zlib
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, suppress

LATENCY = 0.020
_PER_PAGE = 100
_CHANGED = "2024-05-01T{:02}:{:02}:00Z"
_SUBJECTS = ("Harbours", "Bridges", "Markets", "Churches", "Railways", "Gardens", "Mills")


class Site:
    def __init__(self) -> None:
        self.origin = ""
        self.documents: dict[str, bytes] = {}
        # The answers to requests for manifests, by status.
        self.statuses: Counter[int] = Counter()

    async def serve(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        with suppress(asyncio.IncompleteReadError, ConnectionError):
            while True:
                head = (await reader.readuntil(b"\r\n\r\n")).decode()
                await asyncio.sleep(LATENCY)
                writer.write(self._answer(head))
        writer.close()

    def _answer(self, head: str) -> bytes:
        path = head.split()[1].partition("?")[0]
        body = self.documents.get(path, b"")
        tag = f'"{zlib.crc32(body):08x}"'
        status = 404 if not body else 304 if tag in head else 200
        if path.startswith("/iiif/"):
            self.statuses[status] += 1
        body = body if status == 200 else b""
        return (
            f"HTTP/1.1 {status} \r\nETag: {tag}\r\nContent-Length: {len(body)}\r\n\r\n".encode()
            + body
        )


@contextmanager
def running(count: int) -> Iterator[Site]:
    site, loop = Site(), asyncio.new_event_loop()
    server = loop.run_until_complete(asyncio.start_server(site.serve, "127.0.0.1", 0))
    site.origin = f"http://127.0.0.1:{server.sockets[0].getsockname()[1]}"
    for path, document in _documents(site.origin, count):
        text = document if isinstance(document, str) else json.dumps(document)
        site.documents[path] = text.encode()
    threading.Thread(target=loop.run_forever, daemon=True).start()
    try:
        yield site
    finally:
        loop.call_soon_threadsafe(server.close)


def _documents(origin: str, count: int) -> Iterator[tuple[str, object]]:
    changed = {
        f"{origin}/iiif/{n}/manifest": _CHANGED.format(*divmod(n * 1440 // count, 60))
        for n in range(count)
    }
    for number, url in enumerate(changed):
        yield url.removeprefix(origin), _manifest(url, number)
    stubs = [{"id": url, "type": "Manifest"} for url in changed]
    yield "/collection.json", {"type": "Collection", "label": {"en": ["Views"]}, "items": stubs}
    entries = "".join(
        f"<url><loc>{url}</loc><lastmod>{time}</lastmod></url>" for url, time in changed.items()
    )
    namespace = "http://www.sitemaps.org/schemas/sitemap/0.9"
    yield "/sitemap.xml", f'<urlset xmlns="{namespace}">{entries}</urlset>'
    context = {"@context": "http://iiif.io/api/discovery/1/context.json"}
    activities = [{"type": "Create", "object": s, "endTime": changed[s["id"]]} for s in stubs]
    older = {}
    for start in range(0, count, _PER_PAGE):
        items = activities[start : start + _PER_PAGE]
        page = context | older | {"type": "OrderedCollectionPage", "orderedItems": items}
        yield f"/changes/{start}", page
        older = {"prev": {"id": f"{origin}/changes/{start}"}}
    yield "/changes.json", context | {"type": "OrderedCollection", "last": older["prev"]}


def _manifest(url: str, number: int) -> dict[str, object]:
    """A postcard: two canvases and the usual display fields."""
    subject = _SUBJECTS[number % len(_SUBJECTS)]
    fields = {
        "Creator": f"Studio {number % 40}",
        "Date": str(1890 + number % 50),
        "Subject": subject,
        "Type": "Postcard",
        "Format": "9 x 14 cm",
        "Identifier": f"PC-{number:05}",
    }
    return {
        "@context": "http://iiif.io/api/presentation/3/context.json",
        "id": url,
        "type": "Manifest",
        "label": {"en": [f"{subject}, view {number}"]},
        "summary": {"en": [f"Postcard {number} of a series on {subject.lower()}, with a message."]},
        "metadata": [
            {"label": {"en": [label]}, "value": {"en": [value]}} for label, value in fields.items()
        ],
        "rights": "http://creativecommons.org/publicdomain/mark/1.0/",
        "provider": [{"type": "Agent", "label": {"en": ["Example Library"]}}],
        "homepage": [{"id": f"https://example.org/cards/{number}", "type": "Text"}],
        "items": [_canvas(f"{url}/{side}", f"{number}-{side}") for side in ("front", "back")],
    }


def _canvas(url: str, name: str) -> dict[str, object]:
    size = {"width": 3300, "height": 2100}
    service = f"https://images.example.org/iiif/{name}"
    image = size | {
        "id": f"{service}/full/max/0/default.jpg",
        "type": "Image",
        "format": "image/jpeg",
        "service": [{"id": service, "type": "ImageService3", "profile": "level1"}],
    }
    painting = {"type": "Annotation", "motivation": "painting", "body": image, "target": url}
    page = {"id": f"{url}/page", "type": "AnnotationPage", "items": [painting]}
    return size | {"id": url, "type": "Canvas", "items": [page]}
