"""The metadata that travels, and the `field#value` terms that find it."""

import json
import re
import unicodedata
from typing import Any, TypeAlias

from muniment.kg.errors import FormatError, TooLarge, UsageError
from muniment.kg.linking import authority_iris
from muniment.kg.search import folding

Record: TypeAlias = dict[str, list[str]]

# The paper's names for ours.
ELEMENTS = {
    "title": "title",
    "creator": "creator",
    "location": "location",
    "relatedAsset": "related_asset",
    "note": "note",
    "archivalDate": "archival_date",
    "mimeFormat": "mime_type",
    "digitalObjectOwner": "owner",
}
FIELDS = (
    *ELEMENTS.values(),
    *("entity", "creator_entity", "iri", "date", "type", "rights", "preview", "page"),
)
SEARCHABLE = ("title", "creator", "owner", "mime_type", "entity", "related_asset")
# A term of this field names one record, and so needs no first phase.
BY_ID = "id#"
RECORD_ID = "[0-9a-f]{40}"
MAX_BYTES = 8192
MAX_TERMS = 64
LONGEST_TERM = 200
# Of one search: terms, records a page, and bridges crossed.
MAX_SOUGHT, MAX_PAGE, MAX_TTL = 32, 100, 8

_ALIASES = {name.replace("_", ""): name for name in (*SEARCHABLE, "id")}
_ALIASES |= {old.lower(): new for old, new in ELEMENTS.items() if new in SEARCHABLE}
_ALIASES |= {"mime": "mime_type", "related": "related_asset", "dataprovider": "owner"}
_ALIASES |= dict.fromkeys(("authority", "authorityiri", "wikidata", "wikidataid"), "entity")
_INDEXED = {name: name for name in SEARCHABLE} | {"creator_entity": "creator"}
_WIKIDATA = re.compile(r"(?:wd:|wikidata:)?(Q\d+)", re.IGNORECASE)
_SCHEME = re.compile(r"^https?://(www\.|sws\.)?", re.IGNORECASE)
_LIFE_DATES = re.compile(r"\([^()]*\d{3}[^()]*\)|,\s*\d{3,4}\s*[-–]\s*\d{0,4}\.?$")


def encode(record: Record) -> str:
    return json.dumps(record, ensure_ascii=False, separators=(",", ":"), sort_keys=True)


def fits(record: Record) -> bool:
    return len(encode(record).encode()) <= MAX_BYTES


def decode(body: str) -> Record:
    """Another node's record, less what this version does not know. Empty if it is none."""
    try:
        given = json.loads(body)
        record = {name: given[name] for name in FIELDS if _is_texts(given.get(name))}
        return record if fits(record) else {}
    except (ValueError, AttributeError, RecursionError):
        return {}


def checked(given: dict[str, Any]) -> Record:
    """A record as somebody entered it: each field a text or a list, under either of its names."""
    record: Record = {}
    for name, value in given.items():
        field, values = ELEMENTS.get(name, name), value if isinstance(value, list) else [value]
        if field not in FIELDS:
            raise FormatError(f"A record has no field {name[:60]!r}. Use {', '.join(ELEMENTS)}.")
        if values and not _is_texts(values):
            raise FormatError(f"{name} must be a text, or a list of texts.")
        if texts := [text for each in values if (text := _tidy(each))]:
            record[field] = list(dict.fromkeys(record.get(field, []) + texts))
    if not fits(record):
        raise TooLarge(f"The record is over {MAX_BYTES:,} bytes. Shorten it.")
    if not any(terms("title", title) for title in record.get("title", ())):
        raise FormatError("The record has no title. Give it one with at least one word.")
    return record


def terms(field: str, value: str) -> list[str]:
    """One for each customary spelling. None if the value has no word."""
    if field == "entity" or (field == "creator" and is_entity(value)):
        values = [_entity(value)]
    elif field == "creator":
        # Catalogues differ in the order of names, and in whether they give dates.
        wordings = folding.wordings(_LIFE_DATES.sub(" ", value[:500])) or folding.wordings(value)
        values = [" ".join(sorted(words)) for words in wordings]
    else:
        values = [" ".join(words) for words in folding.wordings(value)]
    return [f"{field}#{value}"[:LONGEST_TERM] for value in dict.fromkeys(values) if value]


def terms_of(record: Record) -> list[str]:
    """If there are too many, each field keeps its first values."""
    ranked = sorted(
        (rank, term)
        for name, field in _INDEXED.items()
        for rank, value in enumerate(record.get(name, ()))
        for term in terms(field, value)
    )
    return list(dict.fromkeys(term for _, term in ranked))[:MAX_TERMS]


def field_named(typed: str) -> str:
    if name := _ALIASES.get(re.sub("[-_ ]", "", typed.lower())):
        return name
    raise UsageError(f"{typed[:60]!r} cannot be searched. Use {', '.join(SEARCHABLE)}.")


def sought(field: str, value: str) -> list[str]:
    """The terms for a field and a value as somebody typed them."""
    name = field_named(field)
    if name == "id":
        if not re.fullmatch(RECORD_ID, value):
            raise UsageError("That is no record's id. Give the id of a search result.")
        return [BY_ID + value]
    if found := terms(name, value[:2000].encode(errors="replace").decode()):
        return found
    raise UsageError(f"The value has no word. Give a whole {name}.")


def names_a_record(term: str) -> bool:
    return bool(re.fullmatch(BY_ID + RECORD_ID, term))


def is_entity(value: str) -> bool:
    """A Wikidata id, or an address on the web."""
    bare = value.strip().strip("<>")
    return bool(_WIKIDATA.fullmatch(bare) or (_SCHEME.match(bare) and " " not in bare))


def _entity(value: str) -> str:
    """An authority's page and its IRI give the same."""
    iri = value.strip().strip("<>")
    if id := _WIKIDATA.fullmatch(iri):
        iri = f"http://www.wikidata.org/entity/{id[1]}"
    return _SCHEME.sub("", authority_iris.canonical(iri) or iri).rstrip("/")


def _tidy(text: str) -> str:
    return unicodedata.normalize("NFC", " ".join(text.split()))


def _is_texts(values: Any) -> bool:
    return bool(values) and isinstance(values, list) and all(isinstance(v, str) for v in values)
