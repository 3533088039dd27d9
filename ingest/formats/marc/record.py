"""A MARC record of any dialect, from ISO 2709 or from XML."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field

from muniment.ingest.xml_parsing import Element, local_name, text_content

# Non-sort marks and directional controls, which are no part of the text.
_MARKS = dict.fromkeys([0x88, 0x89, 0x98, 0x9C, 0x200E, 0x200F, *range(0x202A, 0x202F)])
_NON_SORT = re.compile(r"<<([^<>]{1,20})>>|¬([^¬]{1,20})¬|≠([^≠]{1,20})≠|^<([^\W\d]{1,5}[ '])>")
_AGENCY = re.compile(r"[\w-]{1,16}")


def clean(text: str) -> str:
    text = _NON_SORT.sub(lambda match: match[match.lastindex or 0], text.translate(_MARKS))
    # Aleph writes a blank as a caret.
    return unicodedata.normalize("NFC", " ".join(text.replace("^^", " ").rstrip("^").split()))


@dataclass(slots=True, eq=False)
class Field:
    tag: str
    indicators: str = "  "
    # As written, since coded data goes by position. A control field has one, with the code "".
    subfields: list[tuple[str, str]] = field(default_factory=list)
    # The codes that were asked for, so that the others can be named.
    read: set[str] = field(default_factory=set)

    def parts(self, codes: str) -> list[tuple[str, str]]:
        self.read.update(codes)
        found = ((code, clean(text)) for code, text in self.subfields if code and code in codes)
        return [(code, text) for code, text in found if text]

    def all(self, codes: str) -> list[str]:
        return [text for _, text in self.parts(codes)]

    def first(self, codes: str) -> str:
        return next(iter(self.all(codes)), "")


@dataclass(slots=True)
class Record:
    leader: str
    fields: list[Field]
    # MarcXchange's word for the dialect.
    format: str = ""

    def tagged(self, *tags: str) -> Iterator[Field]:
        return (one for one in self.fields if one.tag in tags)

    def raw(self, tag: str, code: str = "") -> str:
        found = (text for one in self.tagged(tag) for key, text in one.subfields if key == code)
        return next(found, "")

    @property
    def id(self) -> str:
        """A control number is unique only within its agency. COMARC has it in 000."""
        number = (self.raw("001") or self.raw("000", "x") or self.raw("000")).strip()
        agency = self.raw("003").strip()
        return f"{agency}-{number}" if number and _AGENCY.fullmatch(agency) else number

    @property
    def is_deleted(self) -> bool:
        return (self.raw("001", "a") or self.leader[5:6]) == "d"

    @property
    def type(self) -> str:
        return self.raw("001", "b") or self.leader[6:7]

    @property
    def is_unimarc(self) -> bool:
        if self.format.lower().startswith(("unimarc", "comarc")):
            return True
        tags = {one.tag for one in self.fields}
        if "245" in tags or "008" in tags:
            return False
        return "200" in tags or self.raw("100", "a")[:8].isdigit() or bool(self.raw("001", "b"))


def from_xml(element: Element) -> Record:
    record = Record("", [], element.get("format", ""))
    for child in element.iterchildren("*"):
        tag = child.get("tag", "").strip()
        if local_name(child) == "leader" or tag == "LDR":
            record.leader = child.text or ""
        elif len(child):
            indicators = "".join((child.get(name) or " ")[0] for name in ("ind1", "ind2"))
            subfields = [(one.get("code", "?"), text_content(one)) for one in child]
            record.fields.append(Field(tag or local_name(child), indicators, subfields))
        else:
            record.fields.append(Field(tag or local_name(child), "  ", [("", child.text or "")]))
    return record
