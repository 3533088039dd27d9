"""SRU's searchRetrieve responses, whether they come from a server or from a file."""

import re
from collections.abc import Iterator
from typing import Any

from muniment.ingest.events import End, Event, Item, Notice, Unreadable
from muniment.ingest.lists import Buffer, Candidate, ListReader
from muniment.ingest.sniffing import Syntax
from muniment.ingest.xml_parsing import Element, local_name, parse_xml
from muniment.ingest.xml_splitting import Splitter, in_narrow_form
from muniment.kg.errors import FormatError, SourceError

_RESPONSE = re.compile(rb"<(?:[\w.-]+:)?searchRetrieveResponse[\s>]")
_DIAGNOSTIC = re.compile(rb"<(?:[\w.-]+:)?diagnostics?[\s>]")


class Page:
    """Iterate for the records. Afterwards the other attributes say what the envelope does."""

    def __init__(self, buffer: Buffer, name: str, encoding: str = "", start: int = 1) -> None:
        self._buffer, self._name, self._encoding = in_narrow_form(buffer), name, encoding
        self._start = start
        self.count = 0
        self.total: int | None = None
        self.next_position: int | None = None
        # What the server said against the request, if anything.
        self.diagnostic = ""

    def __iter__(self) -> Iterator[Item | Unreadable]:
        splitter = Splitter(self._buffer, chosen=lambda names: _ends(names, "records", "record"))
        for piece in splitter:
            yield self._record(piece.data, self._start + self.count)
            self.count += 1
        if not splitter.root.endswith("searchRetrieveResponse"):
            root = splitter.root.rpartition("}")[2] or "no XML"
            self.diagnostic = diagnostic_in(self._buffer[:]) or f"the answer is not SRU but {root}"
            return
        if not splitter.complete:
            raise SourceError(f"{self._name} {splitter.fault(self.count)}")
        try:
            envelope = parse_xml(splitter.envelope(), [], self._encoding)
        except FormatError as error:
            raise SourceError(f"{self._name}, outside its records: {error}") from error
        self.total = _number(envelope, "numberOfRecords")
        self.next_position = _number(envelope, "nextRecordPosition")
        self.diagnostic = _described(envelope)

    def _record(self, data: bytes, position: int) -> Item | Unreadable:
        splitter = Splitter(data, chosen=lambda names: _ends(names[:-1], "record", "recordData"))
        parts = [piece.data for piece in splitter]
        try:
            # Fields may stand in recordData with no element around them.
            wrapper = parse_xml(data if len(parts) > 1 else splitter.envelope(), [], self._encoding)
        except FormatError as error:
            return Unreadable(Item(data, self._name, position=position), str(error))
        key = (wrapper.findtext("{*}recordIdentifier") or "").strip()
        if len(parts) > 1:
            inner = Splitter(data, chosen=lambda names: _ends(names, "recordData"))
            parts = [piece.data for piece in inner]
        content = parts[0] if parts else (wrapper.findtext("{*}recordData") or "").strip().encode()
        item = Item(content or data, self._name, key, position, self._encoding)
        if not content:
            return Unreadable(item, "The result has no record in it. Tell the provider.")
        if said := diagnostic_in(content):
            return Unreadable(
                item, f"The server sent a diagnostic in its place: {said}. Ask again."
            )
        return item


def diagnostic_in(data: bytes) -> str:
    if not _DIAGNOSTIC.search(data, 0, 2048):
        return ""
    try:
        return _described(parse_xml(data, []))
    except FormatError:
        return ""


def _described(root: Element) -> str:
    said = (
        ", ".join(text for name in ("message", "details", "uri") if (text := _text(found, name)))
        for found in root.iter("*")
        if local_name(found) == "diagnostic"
    )
    return "; ".join(filter(None, said))[:500]


def _text(parent: Element, name: str) -> str:
    return " ".join((parent.findtext(f"{{*}}{name}") or "").split())


def _number(envelope: Element, name: str) -> int | None:
    text = _text(envelope, name)
    return int(text) if text.isdecimal() and len(text) < 15 else None


def _ends(names: list[str], *last: str) -> bool:
    return tuple(name.rpartition("}")[2] for name in names[-len(last) :]) == last


def _recognises(candidate: Candidate) -> bool:
    if candidate.syntax != Syntax.XML:
        return False
    return bool(_RESPONSE.search(in_narrow_form(candidate.buffer[:2048])))


def _read(candidate: Candidate) -> Iterator[Event]:
    page = Page(candidate.buffer, candidate.name, candidate.encoding)
    seen = candidate.memory.setdefault("sru", {"records": set(), "total": 0})
    for event in page:
        if isinstance(event, Item):
            seen["records"].add(event.key or hash(event.data))
        yield event
    seen["total"] = max(seen["total"], page.total or page.count)
    if page.diagnostic and not page.count:
        yield End(whole=False)
        raise FormatError(f"This SRU response is an error: {page.diagnostic}. Ask again.")
    if page.diagnostic:
        yield Notice(f"{candidate.name}: the server said: {page.diagnostic}.")


def _finish(memory: dict[str, Any]) -> Iterator[Event]:
    if (seen := memory.get("sru")) and len(seen["records"]) < seen["total"]:
        yield Notice(
            f"The saved SRU responses hold {len(seen['records']):,} of {seen['total']:,} results, "
            "so no other record counts as deleted. To get them all, give the server's address."
        )
        yield End(whole=False)


READER = ListReader(65, _recognises, _read, _finish)
