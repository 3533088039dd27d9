"""An SRU server, in version 1.1, 1.2 or 2.0."""

import re
from collections.abc import Iterator
from urllib.parse import parse_qsl, urlencode, urlsplit

from muniment.ingest.events import End, Event, Expected, Item, Notice, Request, Source
from muniment.ingest.http import (
    HttpClient,
    HttpError,
    is_web_url,
    status_error,
    without_credentials,
)
from muniment.ingest.lists.sru_responses import Page
from muniment.ingest.xml_parsing import parse_xml
from muniment.kg.errors import FormatError, SourceError

PAGE_SIZE = 100
_EVERYTHING = "cql.allRecords=1"
_OUR_PARAMETERS = {"operation", "version", "query", "startrecord", "maximumrecords", "recordschema"}
_IN_ADDRESS = re.compile(r"(?<![a-z])sr[uw](?![a-z])", re.IGNORECASE)
_FILE_NAME = re.compile(r"\.(db|sqlite3?|xml|zip|gz|json|csv)$", re.IGNORECASE)
_EXPLAIN = re.compile(rb"<(?:[\w.-]+:)?explainResponse[\s>]")
# Richest first. Names are local, so they are looked for in identifiers and titles too.
_SCHEMAS = (
    r"\bedm\b",
    r"marc-?(21|xml)",
    "unimarc",
    r"\bmods",
    "lido",
    r"\bdc\b|_dc|dublin",
    "marc",
)


class _Address:
    """A URL, taken apart into the server's address and any question that was pasted with it."""

    def __init__(self, location: str) -> None:
        url = urlsplit(location)
        pairs = parse_qsl(url.query, keep_blank_values=True)
        self.pasted = {k.lower(): value for k, value in pairs if k.lower() in _OUR_PARAMETERS}
        kept = [pair for pair in pairs if pair[0].lower() not in _OUR_PARAMETERS]
        self.url = url._replace(query=urlencode(kept), fragment="").geturl()
        self.shown = without_credentials(self.url)
        self.is_file = bool(_FILE_NAME.search(url.path))


def _is_named(request: Request) -> bool:
    if not is_web_url(request.location):
        return False
    try:
        address = _Address(request.location)
    except ValueError:
        return False  # the HTTP client says what is wrong with it
    pasted = address.pasted
    if pasted.get("operation") in ("searchRetrieve", "explain"):
        return True
    if "query" in pasted and pasted.keys() & {"recordschema", "maximumrecords", "startrecord"}:
        return True
    if request.reading.query and not address.is_file:
        return True
    return bool(_IN_ADDRESS.search(address.shown)) and _explains(request)


def _explains(request: Request) -> bool:
    if not is_web_url(request.location) or (address := _Address(request.location)).is_file:
        return False
    with HttpClient(request.settings, request.location) as client:
        try:
            reply = client.peek(address.url, {"operation": "explain", "version": "1.2"})
        except HttpError:
            return False
    return bool(_EXPLAIN.search(reply.body, 0, 4096))


def _read(request: Request) -> Iterator[Event]:
    address = _Address(request.location)
    if request.set:
        yield Notice("--set had no effect: an SRU server is asked with --query.")
    with HttpClient(request.settings, request.location) as client:
        version, offered = _explain(client, address)
        question = {} if version == "2.0" else {"operation": "searchRetrieve"}
        question["version"] = version
        question["query"] = request.reading.query or address.pasted.get("query") or _EVERYTHING
        if schema := request.prefix or address.pasted.get("recordschema") or _richest(offered):
            question["recordSchema"] = schema
        advice = "Check --query (CQL, such as dc.title=maps) and --prefix"
        advice += f" (it offers {', '.join(offered)})." if offered else "."
        yield from _results(client, address, question, advice)


def _explain(client: HttpClient, address: _Address) -> tuple[str, dict[str, str]]:
    """The version to speak, and the record schemas by name. Not every server explains itself."""
    pasted = address.pasted.get("version", "")
    reply = client.get(address.url, {"operation": "explain", "version": pasted or "1.2"})
    try:
        root = parse_xml(reply.body, [], reply.charset)
    except FormatError:
        return pasted or "1.2", {}
    spoken = "2.0" if "search-ws" in str(root.tag) else (root.findtext("{*}version") or "").strip()
    schemas = {
        name: " ".join([name, schema.get("identifier", ""), schema.findtext("{*}title") or ""])
        for schema in root.iterfind(".//{*}schemaInfo/{*}schema")
        if (name := schema.get("name") or schema.get("identifier"))
        and schema.get("retrieve") != "false"
    }
    return pasted or (spoken if spoken in ("1.1", "2.0") else "1.2"), schemas


def _richest(offered: dict[str, str]) -> str:
    for pattern in _SCHEMAS:
        for name, description in offered.items():
            if re.search(pattern, description, re.IGNORECASE):
                return name
    return ""


def _results(
    client: HttpClient, address: _Address, question: dict[str, str], advice: str
) -> Iterator[Event]:
    position, total, failed = 1, 0, 0
    pages: set[int] = set()
    while True:
        window = {"startRecord": str(position), "maximumRecords": str(PAGE_SIZE)}
        reply = client.get(address.url, question | window)
        page = Page(reply.body, address.shown, reply.charset, position)
        events = list(page)
        if not reply.ok and (reply.unavailable or b"diagnostic" not in reply.body):
            raise status_error(reply)
        if position == 1 and not events and (page.diagnostic or page.total is None):
            said = page.diagnostic or "it gave no number of records"
            raise SourceError(f"{address.shown} refused the search: {said}. {advice}")
        if position == 1:
            yield Expected(page.total or 0)
        total = max(total, page.total or 0)
        content = hash(tuple(event.data for event in events if isinstance(event, Item)))
        if content in pages and any(isinstance(event, Item) for event in events):
            raise SourceError(
                f"{address.shown} repeats its results from position {position:,} on. "
                "Narrow --query, or tell the provider."
            )
        pages.add(content)
        yield from events
        failed += sum(not isinstance(event, Item) for event in events)
        position += len(events)
        if not events or (position > total and (page.next_position or 0) < position):
            break
        if position > total > 0:  # some servers name a next position after the last
            break
    if position <= total or page.diagnostic:
        said = f" ({page.diagnostic})" if page.diagnostic else ""
        raise SourceError(
            f"{address.shown} gave {position - 1:,} of {total:,} results{said}. Servers cap "
            "their results: narrow --query, with a dataset for each part."
        )
    if position == 1:
        raise SourceError(f"{address.shown} finds nothing for {question['query']}. Check --query.")
    yield End(whole=not failed, mark={"read": True})


# Before OAI-PMH where something points to SRU, and after it for any other address.
SOURCE = Source(45, _is_named, _read)
UNNAMED = Source(85, _explains, _read)
