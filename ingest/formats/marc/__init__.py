"""Read MARC 21, UNIMARC and COMARC, in MARCXML, MarcXchange or ISO 2709."""

from collections.abc import Iterator

from muniment.ingest.draft import Draft
from muniment.ingest.formats.catalogue_text import table
from muniment.ingest.formats.document import Document, Format
from muniment.ingest.formats.marc import dialects, iso2709
from muniment.ingest.formats.marc.crosswalk import Crosswalk
from muniment.ingest.formats.marc.record import Record, from_xml
from muniment.ingest.sniffing import Syntax
from muniment.ingest.xml_parsing import Element
from muniment.kg.errors import FormatError

_NAMESPACES = (
    "http://www.loc.gov/MARC21/slim",
    "info:lc/xmlns/marcxchange-v1",
    "info:lc/xmlns/marcxchange-v2",
)


def _recognises(document: Document) -> bool:
    data = document.item.data
    if document.syntax in (Syntax.TEXT, Syntax.BINARY):
        return bool(iso2709.START.match(data)) or data.endswith(b"\x1e\x1d")
    return document.xml is not None and bool(_elements(document.xml))


def _elements(root: Element) -> list[Element]:
    fields = root.iter("{*}leader", "{*}controlfield", "{*}datafield")
    parents = (one.getparent() for one in fields if one.get("tag") or len(one.text or "") == 24)
    return [parent for parent in dict.fromkeys(parents) if parent is not None]


def _read(document: Document) -> Iterator[Draft]:
    item = document.item
    if document.xml is not None:
        records = [from_xml(element) for element in _elements(document.xml)]
    else:
        pieces = (one for one in item.data.split(iso2709.RECORD_END) if one.strip(iso2709.PADDING))
        records = [iso2709.parse(one, document.repairs, item.encoding) for one in pieces]
    # Some systems send a record's holdings along with it.
    described = [record for record in records if not _refusal(record)]
    if not described:
        raise FormatError(_refusal(records[0]))
    drafts = [_draft(record, item.key) for record in described]
    for draft in drafts:
        if len(drafts) > 1:
            draft.siblings = frozenset(one.source_id or f"_:{n}" for n, one in enumerate(drafts))
        yield draft


def _refusal(record: Record) -> str:
    rules = table("unimarc" if record.is_unimarc else "marc21")
    if kind := rules["other_records"].get(record.type):
        return (
            f"This is a MARC {kind} record, which describes no object. "
            "Export the bibliographic records."
        )
    if record.is_deleted:
        return "The MARC record's status is “deleted”. Ask the provider to withdraw it."
    if not any(field.tag >= "010" for field in record.fields):
        return "The MARC record has no data fields. Export it again."
    return ""


def _draft(record: Record, key: str) -> Draft:
    reading = dialects.unimarc(record) if record.is_unimarc else dialects.marc21(record)
    return Crosswalk(record, reading).draft(key)


FORMAT = Format(
    "MARC 21, UNIMARC and COMARC",
    55,
    _recognises,
    _read,
    tuple(f"{{{namespace}}}record" for namespace in _NAMESPACES),
)
