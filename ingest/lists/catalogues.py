"""Cut files of MARC and MODS into records. A MARC record marked as deleted is a deletion."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress

from muniment.ingest.events import Deletion, Event, Item, Notice, Unreadable
from muniment.ingest.formats.marc import iso2709
from muniment.ingest.formats.marc.record import Record, from_xml
from muniment.ingest.lists import Buffer, Candidate, ListReader
from muniment.ingest.sniffing import Syntax
from muniment.ingest.xml_parsing import local_name, parse_xml
from muniment.ingest.xml_splitting import Splitter, in_narrow_form
from muniment.kg.errors import FormatError, SourceError
from muniment.kg.settings import MB

_HEAD = 1 << 14
_TAG = rb"<(?:[\w.-]+:)?"
_MARC = re.compile(_TAG + rb"(?:leader[\s>]|(?:control|data)field\s)")
_MODS = re.compile(_TAG + rb"(?:mods|modsCollection|mets|publicObject)[\s>]")
_ROOT = re.compile(rb"<!--.*?-->|" + _TAG + rb"([A-Za-z_][\w.-]*)", re.DOTALL)
# Records in these have a reader already, which knows their ids and deletions.
_PROTOCOL = re.compile(_TAG + rb"(?:OAI-PMH|searchRetrieveResponse|header)[\s>]")
_OTHER_FORMATS = (b"RDF", b"ead", b"lido", b"lidoWrap", b"TEI", b"stylesheet", b"schema")


def _is_iso2709(candidate: Candidate) -> bool:
    head = candidate.buffer[:_HEAD]
    return candidate.syntax in (Syntax.TEXT, Syntax.BINARY) and (
        bool(iso2709.START.match(head)) or (b"\x1e\x1d" in head and b"\x1fa" in head)
    )


def _read_iso2709(candidate: Candidate) -> Iterator[Event]:
    buffer, start, count = candidate.buffer, 0, 0
    while start < len(buffer):
        end = buffer.find(iso2709.RECORD_END, start) + 1 or len(buffer)
        if refusal := too_large(candidate, end - start, count + 1):
            start, count = end, count + 1
            yield refusal
            continue
        data, start = buffer[start:end], end
        if not data.strip(iso2709.PADDING + iso2709.RECORD_END):
            continue
        data = iso2709.unpadded(data)
        if not data.endswith(iso2709.RECORD_END) and not _is_whole(data):
            raise SourceError(
                f"{candidate.name} breaks off after {count:,} whole records. Fetch it again."
            )
        count += 1
        yield _marc_event(candidate, data, count, iso2709.heading)


def _is_whole(data: bytes) -> bool:
    """For a last record that lacks its terminator."""
    with suppress(FormatError):
        iso2709.heading(data)
        return data.rstrip().endswith(iso2709.FIELD_END)
    return False


def _marc_event(
    candidate: Candidate, data: bytes, position: int, heading: Callable[[bytes], Record]
) -> Event:
    key = ""
    with suppress(FormatError):  # the format names the fault
        record = heading(data)
        # A holdings or authority record may have the number of a bibliographic one.
        key = "" if record.type in tuple("uvxyz") else record.id
        if key and record.is_deleted:
            return Deletion(key)
    return Item(data, candidate.name, key, position, candidate.encoding)


def _holds(pattern: re.Pattern[bytes], candidate: Candidate) -> bool:
    if candidate.syntax != Syntax.XML or candidate.request.reading.records:
        return False
    head = in_narrow_form(candidate.buffer[:_HEAD])
    if not (b"mods" in head or b"mets" in head or b"field" in head or b"publicObject" in head):
        return False
    root = next((match[1] for match in _ROOT.finditer(head) if match[1]), b"")
    if root in _OTHER_FORMATS or not (found := pattern.search(head)):
        return False
    return not _PROTOCOL.search(head, 0, found.start())


def _pieces(candidate: Candidate, *names: str) -> Iterator[tuple[bytes, int] | Unreadable | Notice]:
    buffer: Buffer = in_narrow_form(candidate.buffer)
    splitter = Splitter(buffer, chosen=lambda path: path[-1].rpartition("}")[2] in names)
    count = 0
    for count, piece in enumerate(splitter, 1):
        position = 0 if piece.is_root else count
        yield too_large(candidate, len(piece.data), position) or (piece.data, position)
    if not splitter.complete:
        raise SourceError(f"{candidate.name} {splitter.fault(count)}")
    if not count:  # the fields are in an element of another name, or the collection is empty
        if _MARC.search(buffer):
            yield too_large(candidate, len(buffer), 0) or (buffer[:], 0)
    elif count > 1 or not piece.is_root:
        with suppress(FormatError):
            rest = parse_xml(splitter.envelope(), [], candidate.encoding).iter()
            if left := {local_name(one): "" for one in rest if (one.text or "").strip()}:
                some = ", ".join(list(left)[:5])
                yield Notice(f"{candidate.name} has text outside its records, not read: {some}.")


def _read_marcxml(candidate: Candidate) -> Iterator[Event]:
    def heading(data: bytes) -> Record:
        return from_xml(parse_xml(data, [], candidate.encoding))

    for piece in _pieces(candidate, "record", "mets"):
        yield piece if not isinstance(piece, tuple) else _marc_event(candidate, *piece, heading)


def _read_mods(candidate: Candidate) -> Iterator[Event]:
    for piece in _pieces(candidate, "mods", "mets", "publicObject"):
        if not isinstance(piece, tuple):
            yield piece
        else:
            yield Item(piece[0], candidate.name, position=piece[1], encoding=candidate.encoding)


def too_large(candidate: Candidate, size: int, position: int) -> Unreadable | None:
    most = candidate.request.settings.max_document_mb
    if size <= most * MB:
        return None
    reason = f"It is larger than max_document_mb ({most}). Split it, or raise that."
    return Unreadable(Item(b"", candidate.name, position=position), reason)


ISO_2709 = ListReader(20, _is_iso2709, _read_iso2709)
MODS = ListReader(30, lambda candidate: _holds(_MODS, candidate), _read_mods)
MARCXML = ListReader(32, lambda candidate: _holds(_MARC, candidate), _read_marcxml)
