"""Read one record in ISO 2709. Terminators are trusted over lengths, which recoding spoils."""

import re
from collections.abc import Callable

from muniment.ingest.draft import Repair
from muniment.ingest.formats.marc.charsets import decoder_for
from muniment.ingest.formats.marc.record import Field, Record
from muniment.kg.errors import FormatError

RECORD_END, FIELD_END = b"\x1d", b"\x1e"
# What stands between records in files that went through an editor, a tape or DOS.
PADDING = b" \t\r\n\0\x1a\xef\xbb\xbf"
START = re.compile(rb"(?:\xef\xbb\xbf)?\s{0,64}[\d ]{5}[ -~]{19}(?:\w{3}\d{9}){2}")

_ENTRY = re.compile(rb"([ -~]{3})(\d{4})(\d{5})")
_ADVICE = "Export the record again."


def parse(data: bytes, repairs: list[Repair], encoding: str = "") -> Record:
    leader, fields = _split(data, repairs)
    # Codes and coded data are ASCII in every character set, and say which one the rest is in.
    coded = _record(leader, [one for one in fields if one[0] <= "101" or one[0] in ("200", "245")])
    decode = decoder_for(coded, b"\x1e".join(content for _, content in fields), encoding, repairs)
    return _record(leader, fields, decode)


def heading(data: bytes) -> Record:
    """Only the leader and the fields that identify the record."""
    leader, fields = _split(data, [])
    return _record(leader, [one for one in fields if one[0] <= "003"])


def unpadded(data: bytes) -> bytes:
    """A leader may have blanks in place of its length."""
    bare = data.lstrip(PADDING)
    return bare if bare[:1].isdigit() else data.lstrip(PADDING.replace(b" ", b""))


def _split(data: bytes, repairs: list[Repair]) -> tuple[str, list[tuple[str, bytes]]]:
    data = unpadded(data).rstrip(b"\r\n" + RECORD_END)
    directory, _, body = data[24:].partition(FIELD_END)
    found = _ENTRY.findall(directory)
    if not found or len(found) * 12 != len(directory):
        raise FormatError(f"The MARC record's leader or directory is damaged. {_ADVICE}")
    entries = [(tag.decode(), int(length), int(start)) for tag, length, start in found]
    contents = body.removesuffix(FIELD_END).split(FIELD_END)
    if len(contents) != len(entries):
        raise FormatError(
            f"The MARC record's directory lists {len(entries)} fields, and it has "
            f"{len(contents)}: it is cut short, or runs into the next. {_ADVICE}"
        )
    stored = dict(
        zip(sorted(range(len(entries)), key=lambda n: entries[n][2]), contents, strict=True)
    )
    if any(entries[n][1] != len(content) + 1 for n, content in stored.items()):
        problem = "The lengths in the MARC record's directory are wrong."
        action = "The fields were found by their terminators."
        repairs.append(Repair("marc-lengths", problem, action, _ADVICE))
    return data[:24].decode("latin-1"), [(tag, stored[n]) for n, (tag, *_) in enumerate(entries)]


def _record(
    leader: str,
    fields: list[tuple[str, bytes]],
    decode: Callable[[bytes], str] = lambda data: data.decode("utf-8", "replace"),
) -> Record:
    record = Record(leader, [])
    for tag, content in fields:
        head, *parts = decode(content).split("\x1f")
        subfields = [(part[0], part[1:]) for part in parts if part]
        if not parts or len(head) > 2:
            subfields.insert(0, ("", head))
        record.fields.append(Field(tag, head[:2].ljust(2), subfields))
    return record
