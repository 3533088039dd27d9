"""An OAI-PMH repository on loopback whose records can be changed, and whose line can be cut."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlsplit

_DC = "http://www.openarchives.org/OAI/2.0/oai_dc/"
_FIXED = {
    "Identify": "<repositoryName>Bench</repositoryName><protocolVersion>2.0</protocolVersion>"
    "<deletedRecord>persistent</deletedRecord><granularity>YYYY-MM-DDThh:mm:ssZ</granularity>",
    "ListMetadataFormats": "<metadataFormat><metadataPrefix>oai_dc</metadataPrefix>"
    f"<metadataNamespace>{_DC}</metadataNamespace></metadataFormat>",
}


def deletion(identifier: str) -> str:
    return (
        f'<record><header status="deleted"><identifier>{identifier}</identifier>'
        "<datestamp>2014-10-01</datestamp></header></record>"
    )


class Repository:
    """Each edition is dated a day after the last, so `from` gives exactly what is new."""

    def __init__(self, page_size: int = 100) -> None:
        self.url = ""
        # Given a page of records, how many of its bytes get through.
        self.line: Callable[[bytes], int] = len
        self._page_size = page_size
        self._dates: list[str] = []
        self._editions: list[dict[str, bytes]] = []
        self._lists: dict[int, list[bytes]] = {}
        self._now = datetime(2015, 1, 1, tzinfo=UTC)

    def publish(self, records: dict[str, str]) -> None:
        """`record` elements by identifier. They replace earlier ones, and the others stay."""
        self._dates.append(f"{self._now + timedelta(hours=12):%Y-%m-%dT%H:%M:%SZ}")
        self._editions.append({key: record.encode() for key, record in records.items()})
        self._lists, self._now = {}, self._now + timedelta(days=1)

    def answer(self, asked: dict[str, str]) -> bytes:
        verb = asked.get("verb", "Identify")
        inside = (
            f"<{verb}>{_FIXED[verb]}</{verb}>".encode() if verb in _FIXED else self._page(asked)
        )
        return b"%b%b</OAI-PMH>" % (
            '<?xml version="1.0" encoding="UTF-8"?>'
            '<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">'
            f"<responseDate>{self._now:%Y-%m-%dT%H:%M:%SZ}</responseDate>"
            f'<request verb="{verb}"/>'.encode(),
            inside,
        )

    def _page(self, asked: dict[str, str]) -> bytes:
        first = sum(date < asked.get("from", "") for date in self._dates)
        token = asked.get("resumptionToken", f"{len(self._editions)}-{first}-0")
        edition, first, start = map(int, token.split("-"))
        if edition != len(self._editions):
            return b'<error code="badResumptionToken"/>'
        if asked["verb"] != "ListRecords":
            return b'<error code="badVerb"/>'
        if first not in self._lists:
            newest = {key: each for one in self._editions[first:] for key, each in one.items()}
            self._lists[first] = list(newest.values())
        if not (records := self._lists[first]):
            return b'<error code="noRecordsMatch"/>'
        end = start + self._page_size
        token = f"{edition}-{first}-{end}" if end < len(records) else ""
        ending = f'<resumptionToken completeListSize="{len(records)}">{token}</resumptionToken>'
        return b"<ListRecords>%b%b</ListRecords>" % (b"".join(records[start:end]), ending.encode())


@contextmanager
def served(repository: Repository) -> Iterator[Repository]:
    class Handler(BaseHTTPRequestHandler):
        protocol_version = "HTTP/1.1"
        disable_nagle_algorithm = True

        def handle(self) -> None:
            with suppress(ConnectionError):  # the harvester may have been killed
                super().handle()

        def do_GET(self) -> None:
            asked = dict(parse_qsl(urlsplit(self.path).query))
            body = repository.answer(asked)
            through = len(body) if asked.get("verb") in _FIXED else repository.line(body)
            self.close_connection = through < len(body)
            if through:
                self.send_response(200)
                self.send_header("Content-Type", "text/xml; charset=utf-8")
                self.send_header("Content-Length", str(len(body)))
                self.end_headers()
                self.wfile.write(body[:through])

        def log_message(self, *_: object) -> None:
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        repository.url = f"http://127.0.0.1:{server.server_port}/oai"
        threading.Thread(target=server.serve_forever, args=[0.05], daemon=True).start()
        try:
            yield repository
        finally:
            server.shutdown()
