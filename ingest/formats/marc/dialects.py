"""What the tables cannot say: coded data, and which fields are one in several scripts."""

import re

from muniment.ingest.formats.catalogue_text import script_of
from muniment.ingest.formats.marc.crosswalk import Group, Reading
from muniment.ingest.formats.marc.record import Field, Record

_LINKAGE = re.compile(r"(\d{3})-(\d+)")
# Where a linking field embeds a title field or a name, the subfields that it would have itself.
_EMBEDDED = {"200a": "t", "200v": "v", "500a": "t", "530a": "t", "225a": "t", "011a": "x"}


def marc21(record: Record) -> Reading:
    fixed = record.raw("008").ljust(40)
    stated = [text for field in record.tagged("041") for text in field.all("ad")]
    date = _date(fixed[7:11], fixed[11:15], is_range=fixed[6] in "cdikmqu")
    languages = _languages([fixed[35:38], *stated])
    date = "" if fixed[6] == "b" else date
    form = fixed[26] if record.type == "m" else fixed[33]
    return Reading("marc21", _with_880(record), languages, record.raw("040", "b"), date, form)


def unimarc(record: Record) -> Reading:
    """COMARC has subfields in 100 where UNIMARC has positions."""
    fixed = record.raw("100", "a").ljust(36)
    kind, first, last, language = (
        record.raw("100", code) or fixed[start:end]
        for code, start, end in (("b", 8, 9), ("c", 9, 13), ("d", 13, 17), ("h", 22, 25))
    )
    for field in record.fields:
        if field.tag.startswith("4"):
            _unembed(field)
    languages = _languages([text for field in record.tagged("101") for text in field.all("a")])
    date = _date(first, last, is_range=kind in "abfgl")
    form = record.raw("135" if record.type == "l" else "115", "a")[:1]
    is_comarc = bool(record.raw("001", "b") or record.raw("100", "c"))
    return Reading("unimarc", _with_parallels(record), languages, language, date, form, is_comarc)


def _languages(written: list[str]) -> list[str]:
    """Older records run their codes together."""
    codes = (
        code
        for text in written
        for code in (re.findall("...", text) if len(text) % 3 == 0 else [text])
    )
    return [code for code in dict.fromkeys(codes) if code.isalpha() and code != "und"]


def _date(first: str, last: str, is_range: bool) -> str:
    """An unknown digit is u in MARC 21, a blank in UNIMARC and ? in COMARC."""
    first, last = (
        re.sub(r"\D", "X", year) if re.fullmatch(r"\d\d[\du ?]{2}", year) else ""
        for year in (first, last)
    )
    if first in ("", "0000", "9999"):
        return ""
    return f"{first}/{last}" if is_range and last not in ("", "9999", first) else first


def _with_880(record: Record) -> list[Group]:
    groups: dict[object, Group] = {}
    for field in sorted(record.fields, key=lambda one: one.tag == "880"):
        link = _LINKAGE.match(field.first("6"))
        if link and field.tag == "880":
            field.tag = link[1]
        key = (field.tag, int(link[2])) if link and int(link[2]) else field
        groups.setdefault(key, []).append(field)
    return list(groups.values())


def _with_parallels(record: Record) -> list[Group]:
    groups: list[Group] = []
    known: dict[tuple[str, ...], Group] = {}
    for field in record.fields:
        keys = _parallel_keys(field)
        group = next((known[key] for key in keys if key in known), None)
        if group and (field.tag[0] == "9" or _script(field) not in map(_script, group)):
            group.append(field)
        else:
            groups.append(group := [field])
        known.update(dict.fromkeys(keys, group))
    return groups


def _parallel_keys(field: Field) -> list[tuple[str, ...]]:
    """COMARC keeps other forms of a name in 900 to 904, with the heading's number or link."""
    said = dict(field.subfields)
    is_name = field.tag[:2] in ("70", "71") or field.tag in ("900", "901", "902", "903", "904")
    family = "name" if is_name else field.tag
    keys: list[tuple[str, ...]] = [(family, code, said[code][:3]) for code in "6" if code in said]
    if is_name and "3" in said:
        keys.append((family, "3", said["3"]))
    # These are repeated only for another script.
    return [*keys, (field.tag,)] if field.tag in ("200", "700", "710") else keys


def _script(field: Field) -> str:
    return script_of(" ".join(text for code, text in field.subfields if code.isalpha()))


def _unembed(field: Field) -> None:
    tag = ""
    for place, (code, text) in enumerate(field.subfields):
        if code == "1":
            tag = text[:3]
        elif tag:
            field.subfields[place] = (_EMBEDDED.get(tag + code, "1"), text)
