"""Turn the documents of a file, folder or archive into events."""

import re
from collections.abc import Generator, Iterator
from contextlib import suppress
from pathlib import PurePath
from typing import Any

from muniment.ingest import plugins
from muniment.ingest.events import Deletion, End, Event, Expected, Item, Notice, Request, Unreadable
from muniment.ingest.lists import Candidate, ListReader
from muniment.ingest.oai_records import record_event
from muniment.ingest.sniffing import Syntax
from muniment.ingest.sources.saved_lists import SavedList
from muniment.ingest.sources.unpacking import Member, Unpacker, contents
from muniment.ingest.xml_parsing import local_name, parse_xml
from muniment.ingest.xml_splitting import Buffer, Splitter, in_narrow_form
from muniment.kg.errors import FormatError, SourceError
from muniment.kg.settings import MB

_RECORD_SYNTAXES = (Syntax.XML, Syntax.JSON, Syntax.TURTLE)
# A file with such a name was meant to hold records. If it does not, that is a failure.
_RECORD_NAME = re.compile(r"\.(xml|rdf|ttl|nt|nq|trig|json|jsonld|gz|zip|tar|tgz)$", re.IGNORECASE)
_NO_RECORD_NAME = re.compile(r"\.(xsd|xslt?|svg|md|html?)$", re.IGNORECASE)


def read_documents(
    request: Request, unpacker: Unpacker, members: Iterator[Member], encoding: str = ""
) -> Iterator[Event]:
    reader = _Reader(request, unpacker, encoding)
    if request.set or request.prefix:
        yield Notice("--set and --prefix had no effect: the source is no OAI-PMH repository.")
    skipped: list[str] = []
    documents = 0
    joined = {PurePath(join.file).name for join in request.reading.joins}
    for member in members:
        if unpacker.is_collection and PurePath(member.name).name in joined:
            continue
        candidate = reader.candidate(member)
        list_reader = None if member.damage else _list_reader_for(candidate)
        if unpacker.is_collection and not (list_reader or _is_for_us(member)):
            skipped.append(member.name)
            continue
        documents += 1
        if documents == 2 and reader.items == 1 and unpacker.size:
            yield Expected(unpacker.size)
        if list_reader:
            yield from reader.listed(list_reader.read(candidate), member.name)
        else:
            yield from reader.events(member, candidate.buffer)
    for list_reader in plugins.lists().values():
        yield from reader.listed(list_reader.finish(reader.memory), request.location)
    for what, names in (("of other kinds", skipped), ("without records", reader.without_records)):
        if names:
            yield Notice(f"Files {what} were skipped ({len(names):,}): {_some(names)}.")
    if unpacker.gaps:
        raise SourceError(" ".join(unpacker.gaps[:3]))
    if not (reader.items or reader.saved.pages or reader.is_partial):
        raise SourceError(f"{request.location} holds no records. `muniment probe` says what it is.")
    # Single responses in a folder are records like any other; one alone is an update.
    is_of_a_list = reader.saved.pages or (reader.has_responses and not unpacker.is_collection)
    whole = not is_of_a_list or reader.saved.is_whole or request.full
    if not whole:
        yield Notice(reader.saved.what_is_left_out())
    yield End(whole and not reader.is_partial, {"read": True})


def _list_reader_for(candidate: Candidate) -> ListReader | None:
    for found in plugins.lists().values():
        # Text that cannot be decoded is reported by whatever goes on to read it.
        with suppress(FormatError):
            if found.recognises(candidate):
                return found
    return None


def _is_for_us(member: Member) -> bool:
    if member.damage or _RECORD_NAME.search(member.name):
        return True
    return member.syntax in _RECORD_SYNTAXES and not _NO_RECORD_NAME.search(member.name)


def _some(names: list[str]) -> str:
    return ", ".join(names[:3]) + (" and others" if len(names) > 3 else "")


class _Reader:
    def __init__(self, request: Request, unpacker: Unpacker, encoding: str) -> None:
        self._request, self._unpacker, self._gaps = request, unpacker, unpacker.gaps
        self._most_mb = request.settings.max_document_mb
        self._encoding = request.reading.encoding or encoding
        self.memory: dict[str, Any] = {}
        self.is_partial = False
        self.items = 0
        self.without_records: list[str] = []
        self.has_responses = False
        self.saved = SavedList()

    def candidate(self, member: Member) -> Candidate:
        buffer = contents(member)
        member.file.seek(0)
        return Candidate(
            *(member.name, member.syntax, buffer, member.file, self._encoding, self._request),
            in_collection=self._unpacker.is_collection,
            memory=self.memory,
        )

    def listed(self, events: Iterator[Event], name: str) -> Iterator[Event]:
        try:
            for event in events:
                if isinstance(event, End):
                    self.is_partial |= not event.whole
                    continue
                self.items += isinstance(event, Item | Unreadable | Deletion)
                yield event
        except FormatError as error:
            yield self._unreadable(name, str(error))
        except SourceError as error:
            self._gaps.append(str(error))

    def events(self, member: Member, buffer: Buffer) -> Iterator[Event]:
        if member.damage:
            yield self._unreadable(member.name, member.damage)
        elif member.syntax != Syntax.XML or not (yield from self._split(member.name, buffer)):
            yield self._item(member.name, buffer, 0)

    def _split(self, name: str, buffer: Buffer) -> Generator[Event, None, bool]:
        """Returns False if the document is no list."""
        if len(buffer) <= self._most_mb * MB:
            buffer = in_narrow_form(buffer)
        splitter = Splitter(buffer, plugins.xml_records())
        count = 0
        for count, piece in enumerate(splitter, 1):
            if piece.is_root and not splitter.root.endswith("record"):
                return False
            yield self._item(name, piece.data, 0 if piece.is_root else count)
        is_response = splitter.root.endswith("OAI-PMH")
        if not splitter.complete and (count or is_response):
            self._gaps.append(f"{name} {splitter.fault(count)}")
        elif is_response:
            self._note_response(name, splitter.envelope(), count)
        elif count > 1 or (count and not piece.is_root):
            yield from self._note_leftovers(name, splitter.envelope())
        return bool(count) or is_response

    def _item(self, name: str, data: Buffer, position: int) -> Event:
        if len(data) > self._most_mb * MB:
            reason = (
                f"It is larger than max_document_mb ({self._most_mb}). Split it, or raise that."
            )
            return self._unreadable(name, reason)
        self.items += 1
        return record_event(data[:], name, position, self._encoding)

    def _unreadable(self, name: str, reason: str) -> Unreadable:
        self.items += 1
        return Unreadable(Item(b"", name), reason)

    def _note_leftovers(self, name: str, envelope: bytes) -> Iterator[Notice]:
        with suppress(FormatError):
            root = parse_xml(envelope, [], self._encoding)
            if left := [local_name(e) for e in root.iter() if (e.text or "").strip()]:
                elements = _some(list(dict.fromkeys(left)))
                yield Notice(
                    f"{name} has text outside its records, which was not read: {elements}."
                )

    def _note_response(self, name: str, envelope: bytes, count: int) -> None:
        self.has_responses = True
        try:
            root = parse_xml(envelope, [], self._encoding)
        except FormatError as error:
            self._gaps.append(f"{name}, outside its records: {error}")
            return
        errors = {error.get("code") for error in root.iterfind("{*}error")}
        if errors == {"noRecordsMatch"} or root.find("{*}ListRecords") is not None:
            self.saved.add_page(name, root, count)
        elif not count:
            if errors:
                self.saved.add_error()
            what = ", ".join(map(str, errors)) or (local_name(root[-1]) if len(root) else "empty")
            self.without_records.append(f"{name} ({what})")
