"""A rule: where the values of one property come from."""

from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, TypeAlias

from muniment.ingest.formats.building import RecordBuilder
from muniment.ingest.mapping import properties
from muniment.ingest.mapping.elements import Elements
from muniment.ingest.mapping.filters import condition
from muniment.ingest.mapping.options import Options
from muniment.ingest.mapping.rows import Row
from muniment.ingest.mapping.values import ORIGINS, STEPS, Fields, Values
from muniment.ingest.repairs import languages
from muniment.kg.model import Literal

Reader: TypeAlias = Row | Elements

# Not properties: the record's id, and a person whose role decides the property.
ID, AGENT = "id", "agent"

_KINDS = {
    "agent": "edm:Agent",
    "place": "edm:Place",
    "period": "edm:TimeSpan",
    "concept": "skos:Concept",
}
_USUAL_KINDS = {
    name: kind
    for kind, names in {
        "agent": "agent dc:creator dc:contributor dc:publisher edm:dataProvider edm:provider",
        "place": "dcterms:spatial edm:currentLocation",
        "period": "dc:date dcterms:created dcterms:issued dcterms:temporal",
    }.items()
    for name in names.split()
}
# Each detail, with the kind of resource that has it and its property there.
_DETAILS = {
    "role": ("agent", ""),
    "birth": ("agent", ""),
    "death": ("agent", ""),
    "latitude": ("place", "wgs84_pos:lat"),
    "longitude": ("place", "wgs84_pos:long"),
    "begin": ("period", "edm:begin"),
    "end": ("period", "edm:end"),
    "authority": ("", ""),
    "other_names": ("", ""),
}
_KEYS = (*ORIGINS, *STEPS, "each", "when", "lang", "lang_from", "link", "kind", *_DETAILS)
# The mapping's own language is for words, not for names, numbers and codes.
_PROSE = (
    *("dc:title", "dcterms:alternative", "dc:description", "dc:subject", "dc:type", "dc:format"),
    *("dcterms:medium", "dcterms:provenance", "dcterms:tableOfContents", "dc:coverage"),
    *("dcterms:spatial", "dcterms:temporal", "edm:hasType", "dcterms:isPartOf"),
)


class Path(NamedTuple):
    """A path that a rule reads."""

    text: str
    place: str
    # It starts at the record, not at what `each` found.
    from_top: bool


def language_in(options: Options, key: str = "lang") -> str:
    written = options.text(key)
    tag = languages.tag_for(written) if written else ""
    if written and not tag:
        raise options.mistake(key, f"{written!r} names no language. Give a code such as en.")
    return tag or ""


class Rule:
    def __init__(self, name: str, options: Options, language: str = "") -> None:
        options.allow((*ORIGINS, *STEPS) if name == ID else _KEYS)
        self.name = name
        self.paths: list[Path] = []
        self._each = options.text("each")
        if self._each:
            self.paths.append(Path(self._each, options.place("each"), True))
            if not any(key in options for key in ORIGINS):
                options = replace(options, values=options.values | {"from": "."})
        self._is_link = options.flag("link")
        self._values = self._values_in(options, self._is_link or properties.takes_link(name))
        self._when = condition(options.tables("when"), lambda t: self._note(t, t.text("field")))
        self._language = language_in(options)
        self._usual_language = language if name in _PROSE and "lang" not in options else ""
        self._details: dict[str, Values] = {}
        for key in (*_DETAILS, "lang_from"):
            if key in options:
                detail = options.table(key, shorthand="from")
                detail.allow((*ORIGINS, *STEPS))
                self._details[key] = self._values_in(detail, link=key == "authority")
        self._kind = self._kind_in(options)

    def texts(self, reader: Reader) -> list[str]:
        return [value.text for value in self._values(partial(reader.texts, reader.root))]

    def apply(self, reader: Reader, record: RecordBuilder) -> None:
        for scope in reader.select(reader.root, self._each) if self._each else [reader.root]:
            if self._when(partial(_plain_texts, reader, scope)):
                self._add(partial(reader.texts, scope), record)

    def _add(self, fields: Fields, record: RecordBuilder) -> None:
        values = self._values(fields)
        details = {key: [v.text for v in get(fields)] for key, get in self._details.items()}
        for key, texts in details.items():
            if key in ("role", "lang_from") and len(texts) == 1:
                details[key] = texts * len(values)
            elif texts and len(values) not in (0, 1, len(texts)):
                record.not_mapped([f"{key} of {self.name} ({len(texts)} for {len(values)} values)"])
        for position, value in enumerate(values):
            own = {key: _share(texts, position, len(values)) for key, texts in details.items()}
            tags = own.pop("lang_from", [])
            language = "".join(tags[:1]) or self._language or value.language or self._usual_language
            if self._kind:
                self._add_resource(Literal(value.text, language), own, record)
            elif self._is_link:
                record.link(self.name, value.text)
                if "://" not in value.text:  # the id of another record
                    record.draft.siblings |= {value.text}
            else:
                record.cho.add(self.name, properties.value_for(self.name, value.text, language))

    def _add_resource(
        self, label: Literal, details: dict[str, list[str]], record: RecordBuilder
    ) -> None:
        labels = [label, *(Literal(t, label.language) for t in details.get("other_names", ()))]
        authorities = details.get("authority", [])
        record.not_mapped(f"the authority {t!r} (no IRI)" for t in authorities if "://" not in t)
        first = {key: texts[0] for key, texts in details.items() if texts}
        if self._kind == "agent":
            roles = details.get("role", [])
            record.agent(
                labels,
                name="" if self.name == AGENT else self.name,
                default="dc:contributor" if roles else "dc:creator",
                roles=roles,
                birth=first.get("birth", ""),
                death=first.get("death", ""),
                authorities=authorities,
            )
        else:
            facts = {_DETAILS[key][1]: text for key, text in first.items() if _DETAILS[key][1]}
            record.entity(self.name, _KINDS[self._kind], labels, authorities, facts)

    def _values_in(self, options: Options, link: bool) -> Values:
        options.require(*ORIGINS)
        return Values(options, partial(self._note, options), link=link)

    def _note(self, options: Options, path: str) -> str:
        if not path.strip():
            raise options.mistake("", "the name of a field is empty. Give one, or remove the line.")
        self.paths.append(Path(path, options.place(), not self._each or path.startswith("/")))
        return path

    def _kind_in(self, options: Options) -> str:
        given = [key for key in _DETAILS if key in options]
        if not given and "kind" not in options and self.name != AGENT:
            return ""
        implied = (_DETAILS[key][0] for key in given)
        kind = next(filter(None, implied), "") or _USUAL_KINDS.get(self.name, "concept")
        kind = options.choice("kind", _KINDS) if "kind" in options else kind
        kind = "agent" if self.name == AGENT else kind
        for key in given:
            if _DETAILS[key][0] not in ("", kind):
                problem = f"this is for the kind {_DETAILS[key][0]}, not {kind}. Remove it."
                raise options.mistake(key, problem)
        return kind


def _plain_texts(reader: Reader, scope: Any, path: str) -> list[str]:
    found = reader.select(scope, path)
    # An object or element without text of its own still exists.
    return [
        " ".join(v.text for v in reader.texts(part, ".")) or ("{}" if _has_parts(part) else "")
        for part in found
    ]


def _has_parts(value: Any) -> bool:
    return not isinstance(value, str | bool) and len(value) > 0


def _share(details: list[str], position: int, count: int) -> list[str]:
    """The details of one of `count` names. Unless they pair up, we cannot tell whose they are."""
    if count == 1:
        return details
    return [details[position]] if len(details) == count else []
