"""Terms as an outside store gets them, and back again.

SPARQL cannot name a blank node in order to delete it, so each becomes an IRI. And stores refuse
or damage some literals: Virtuoso 7.2 reads "abc"^^xsd:integer as 0, takes durations in but not
out, and breaks its index on NaN. Those go under a datatype that no store knows.
"""

import calendar
import json
import re
from typing import Any

from muniment.kg import quads
from muniment.kg.model import Literal
from muniment.kg.namespaces import PREFIXES

XSD = PREFIXES["xsd"]
# Followed by the literal's own datatype. On its own, the text is the whole term.
VERBATIM = "urn:muniment:verbatim:"
# Virtuoso shortens a longer IRI, and its Turtle loader may refuse it.
_LONG_IRI = re.compile(r"<[^<> ]{1800}")
_SKOLEM = "/.well-known/genid/"
_LONGEST_TAG = 200
_INTERPRETED = (
    XSD,
    f"{PREFIXES['rdf']}XMLLiteral",
    "http://www.opengis.net/",
    "http://www.openlinksw.com/",
)

_ZONE = r"(?:Z|[+-](?:0\d|1[0-3]):[0-5]\d)?"
_YEAR = r"(?P<year>-?(?:\d{4}|[1-9]\d{4,8}))"
_MONTH = rf"{_YEAR}-(?P<month>0[1-9]|1[0-2])"
_DAY = rf"{_MONTH}-(?P<day>0[1-9]|[12]\d|3[01])"
_FLOAT = r"-?\d{1,30}(?:\.\d{1,30})?"
_SAFE = {
    XSD + name: re.compile(pattern, re.ASCII | re.DOTALL)
    for name, pattern in {
        "boolean": "true|false",
        "integer": r"-?\d{1,15}",
        "decimal": r"-?\d{1,15}(?:\.\d{1,15})?",
        "double": _FLOAT,
        "float": _FLOAT,
        "gYear": _YEAR + _ZONE,
        "gYearMonth": _MONTH + _ZONE,
        "date": _DAY + _ZONE,
        "dateTime": rf"{_DAY}T(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d{{1,6}})?{_ZONE}",
        "anyURI": ".*",
    }.items()
}
_DATES = {XSD + name for name in ("gYear", "gYearMonth", "date", "dateTime")}
_SHORT_YEAR = re.compile(r"^-(\d{1,3})(?!\d)")
_BLANK = re.compile(r"(?<!\S)_:(\S+)")


def outgoing(line: str, base_url: str) -> str:
    """The triple of a journal's line, without its full stop."""
    triple = line[: line.rindex(" <")]
    start = triple.find('"')
    resources, value = (triple, "") if start < 0 else (triple[:start], triple[start:])
    if "_:" in resources:
        resources = _BLANK.sub(rf"<{_SKOLEM}\1>", resources)
    if value and not value.endswith('"'):
        value = outgoing_literal(quads.with_base(value, base_url))
    return quads.with_base(resources, base_url) + value


def outgoing_literal(term: str) -> str:
    """In the embedded store's spelling, by which the journal counts who states what."""
    term = quads.as_stored(f"{term} <g> .").removesuffix(" <g> .")
    end = term.rindex('"') + 1
    text, datatype = term[:end], term[end + 3 : -1] if term.endswith(">") else ""
    if len(term) - end > _LONGEST_TAG:
        return quads.term(Literal(term, datatype=VERBATIM))
    if datatype == f"{XSD}string":
        return text
    if datatype.startswith((*_INTERPRETED, VERBATIM)) and not _is_safe(text[1:-1], datatype):
        return f"{text}^^<{VERBATIM}{datatype}>"
    return term


def _is_safe(text: str, datatype: str) -> bool:
    found = _SAFE[datatype].fullmatch(text) if datatype in _SAFE else None
    if found and datatype in _DATES:
        return _is_safe_day(**{part: int(digits) for part, digits in found.groupdict().items()})
    return bool(found)


def _is_safe_day(year: int, month: int = 1, day: int = 1) -> bool:
    # Virtuoso takes -0001 for 0000. It garbles the others, and then fails on any mention of them.
    if year == -1 or -9999 <= year < -4800:
        return False
    # It gives these back as the day after.
    if (year < 0 and (month, day) == (2, 29)) or (year, month, day) == (4, 12, 31):
        return False
    return day <= calendar.monthrange(2000 + year % 400, month)[1]


def has_long_iri(triple: str) -> bool:
    return len(triple) > 1800 and bool(_LONG_IRI.search(triple))


def incoming(term: dict[str, Any], base_url: str) -> dict[str, Any]:
    """A term of SPARQL's JSON results as the embedded store would give it."""
    value, datatype = term["value"], term.get("datatype")
    if term["type"] == "uri":
        label = value.removeprefix(base_url + _SKOLEM)
        return {"type": "bnode", "value": label} if label != value and label.isalnum() else term
    if term["type"] == "bnode":
        return {"type": "bnode", "value": re.sub(r"\W", "", value)}
    if not datatype or datatype == f"{XSD}string":
        return {key: term[key] for key in term if key != "datatype"} | {"type": "literal"}
    if datatype == VERBATIM and (end := value.rfind('"') + 1):
        tag = (
            {"xml:lang": value[end + 1 :]}
            if value[-1] != ">"
            else {"datatype": value[end + 3 : -1]}
        )
        return {"type": "literal", "value": json.loads(value[:end]), **tag}
    if datatype == f"{XSD}boolean":
        value = {"1": "true", "0": "false"}.get(value, value)
    elif datatype in _DATES:
        value = _SHORT_YEAR.sub(lambda year: f"-{year[1]:0>4}", value)
    return {"type": "literal", "value": value, "datatype": datatype.removeprefix(VERBATIM)}


def may_need_mending(answer: bytes) -> bool:
    marks = (b"genid", VERBATIM.encode(), b"typed-literal", b"nodeID:")
    return any(mark in answer for mark in marks)
