"""The Tate collection as an OAI-PMH repository of oai_dc records, on loopback.

Pages are made beforehand and served from memory by a process of its own, so that the server
takes as little as it can from whatever is being measured.
"""

import gzip
import json
import multiprocessing
from collections.abc import Iterator
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any
from urllib.parse import parse_qs, urlsplit
from xml.sax.saxutils import escape

PAGE_SIZE = 100
DEFAULTS = {
    "rights": "http://rightsstatements.org/vocab/CNE/1.0/",
    "data-provider": "Tate",
    "provider": "Benchmark",
    "type": "IMAGE",
}

_DC = "http://www.openarchives.org/OAI/2.0/oai_dc/"
_FIXED = {
    "Identify": "<repositoryName>Tate</repositoryName><protocolVersion>2.0</protocolVersion>"
    "<deletedRecord>no</deletedRecord><granularity>YYYY-MM-DD</granularity>",
    "ListMetadataFormats": "<metadataFormat><metadataPrefix>oai_dc</metadataPrefix>"
    f"<metadataNamespace>{_DC}</metadataNamespace></metadataFormat>",
}


def artworks(corpus: Path) -> Iterator[dict[str, Any]]:
    with gzip.open(corpus / "museum" / "tate-artworks.jsonl.gz") as file:
        yield from map(json.loads, file)


@contextmanager
def repository(corpus: Path) -> Iterator[str]:
    """The repository's URL."""
    ours, theirs = multiprocessing.Pipe()
    process = multiprocessing.Process(target=_serve, args=(corpus, theirs), daemon=True)
    process.start()
    theirs.close()
    try:
        yield f"http://127.0.0.1:{ours.recv()}/oai"
    finally:
        process.kill()


def _leaves(subject: dict[str, Any]) -> Iterator[str]:
    if "children" not in subject:
        yield subject["name"]
    for child in subject.get("children", ()):
        yield from _leaves(child)


def record(work: dict[str, Any]) -> str:
    people = work["contributors"]
    fields = {
        "title": [work["title"]],
        "creator": [f"{p['mda']}, {p['date']}" if p.get("date") else p["mda"] for p in people],
        "subject": [*_leaves(work["subjects"])] if work.get("subjects") else [],
        "description": [work.get("creditLine"), work.get("inscription")],
        "date": [work["dateText"]],
        "type": [work.get("classification")],
        "format": [work.get("medium"), work.get("dimensions")],
        "identifier": [work["acno"], work["url"], work.get("thumbnailUrl")],
    }
    inside = "".join(
        f"<dc:{name}>{escape(value)}</dc:{name}>"
        for name, values in fields.items()
        for value in values
        if value
    )
    return (
        f"<record><header><identifier>oai:tate.org.uk:{work['acno']}</identifier>"
        "<datestamp>2014-10-01</datestamp></header><metadata>"
        f'<oai_dc:dc xmlns:oai_dc="{_DC}" xmlns:dc="http://purl.org/dc/elements/1.1/">'
        f"{inside}</oai_dc:dc></metadata></record>"
    )


def _response(verb: str, inside: str) -> bytes:
    return (
        '<?xml version="1.0" encoding="UTF-8"?>'
        '<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">'
        f'<responseDate>2014-10-02T00:00:00Z</responseDate><request verb="{verb}"/>'
        f"<{verb}>{inside}</{verb}></OAI-PMH>"
    ).encode()


def _serve(corpus: Path, port: Any) -> None:
    records = [record(work) for work in artworks(corpus)]
    pages = {}
    for start in range(0, len(records), PAGE_SIZE):
        end = start + PAGE_SIZE
        token = end if end < len(records) else ""
        ending = f'<resumptionToken completeListSize="{len(records)}">{token}</resumptionToken>'
        pages[str(start)] = _response("ListRecords", "".join(records[start:end]) + ending)

    class Handler(BaseHTTPRequestHandler):
        protocol_version = "HTTP/1.1"
        disable_nagle_algorithm = True

        def do_GET(self) -> None:
            asked = {key: found[0] for key, found in parse_qs(urlsplit(self.path).query).items()}
            verb = asked.get("verb", "Identify")
            page = asked.get("resumptionToken", "0")
            body = _response(verb, _FIXED[verb]) if verb in _FIXED else pages[page]
            self.send_response(200)
            self.send_header("Content-Type", "text/xml; charset=utf-8")
            self.send_header("Content-Length", str(len(body)))
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_: object) -> None:
            pass

    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    port.send(server.server_port)
    server.serve_forever()
