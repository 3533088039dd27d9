"""Cut a BibTeX file into entries, each with the macros and the other entry that it needs."""

import re
from collections.abc import Iterator
from itertools import chain, pairwise

from muniment.ingest.events import Event, Item, Linked
from muniment.ingest.formats.bibtex import BLOCK, is_entry
from muniment.ingest.lists import Buffer, Candidate, ListReader
from muniment.ingest.lists.catalogues import too_large
from muniment.ingest.sniffing import Syntax
from muniment.ingest.xml_splitting import in_narrow_form

_CROSSREF = re.compile(rb"""\bcrossref\s*=\s*["{]\s*([^\s"{}]+)""", re.IGNORECASE)
_MACRO = re.compile(rb"""[=#]\s*+([^\s"#%'(),={}]++)""")


def _recognises(candidate: Candidate) -> bool:
    """A table or a manual may quote an entry, so only comments may come first, or else the name."""
    if candidate.syntax != Syntax.TEXT:
        return False
    head = in_narrow_form(candidate.buffer[: 1 << 16])
    if not (first := BLOCK.search(head)):
        return False
    lines = head[: first.start()].removeprefix(b"\xef\xbb\xbf").splitlines()
    is_comment = all(line.strip()[:1] in (b"", b"%") for line in lines)
    return is_comment or bool(re.search(r"\.bib(tex)?(\.\w+)?$", candidate.name, re.IGNORECASE))


def _read(candidate: Candidate) -> Iterator[Event]:
    buffer = in_narrow_form(candidate.buffer)
    macros: dict[bytes, slice] = {}
    entries: dict[bytes, slice] = {}
    for block, span in _blocks(buffer):
        if block["type"].lower() == b"string":
            macros[block["key"].lower()] = span
        elif is_entry(block):
            entries.setdefault(block["key"].lower(), span)
    spans = (span for block, span in _blocks(buffer) if is_entry(block))
    for position, span in enumerate(spans, 1):
        if refusal := too_large(candidate, span.stop - span.start, position):
            yield refusal
            continue
        data = buffer[span].strip()
        parents = [
            entries[key.lower()] for key in _CROSSREF.findall(data) if key.lower() in entries
        ]
        needed = [*_macros_for([span, *parents[:1]], macros, buffer), *parents[:1]]
        context = b"\n".join(buffer[one].strip() for one in needed)
        linked = (Linked("", context),) if context else ()
        yield Item(data, candidate.name, "", position, candidate.encoding, linked=linked)


def _blocks(buffer: Buffer) -> Iterator[tuple[re.Match[bytes], slice]]:
    for block, following in pairwise(chain(BLOCK.finditer(buffer), [None])):
        if block:
            yield block, slice(block.start(), following.start() if following else len(buffer))


def _macros_for(waiting: list[slice], macros: dict[bytes, slice], buffer: Buffer) -> list[slice]:
    """In the order of the file, since one macro may use another."""
    found: dict[bytes, slice] = {}
    while waiting:
        for name in map(bytes.lower, _MACRO.findall(buffer[waiting.pop()])):
            if name in macros and name not in found:
                found[name] = macros[name]
                waiting.append(macros[name])
    return sorted(found.values(), key=lambda span: span.start)


READER = ListReader(40, _recognises, _read)
