"""LIDO's recurring structures: concepts, actors, places, dates and rights."""

import re
import tomllib
from collections.abc import Iterable
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

from muniment.ingest.folding import fold
from muniment.ingest.formats.building import RecordBuilder
from muniment.ingest.formats.media_links import URL
from muniment.ingest.formats.source_tree import SourceTree
from muniment.ingest.xml_parsing import Element
from muniment.kg.model import Literal, Value

# Vocabularies whose local ids we can make into IRIs, by the `source` attribute.
_AUTHORITIES = {
    "aat": (r"300\d{6}", "http://vocab.getty.edu/aat/"),
    "ulan": (r"500\d{6}", "http://vocab.getty.edu/ulan/"),
    "tgn": (r"\d{7}", "http://vocab.getty.edu/tgn/"),
    "gnd": (r"\d[\dX-]{4,}", "https://d-nb.info/gnd/"),
    "viaf": (r"\d+", "http://viaf.org/viaf/"),
    "wikidata": (r"Q\d+", "http://www.wikidata.org/entity/"),
}
_ASIDE = "aside"


class Entity(NamedTuple):
    kind: str
    labels: list[Literal]
    iris: list[str]
    facts: dict[str, str]

    @property
    def name(self) -> str:
        return self.labels[0].text if self.labels else "".join(self.iris[:1])

    def words(self) -> set[str]:
        ends = (iri.rstrip("/").rpartition("/")[2] for iri in self.iris)
        texts = (*ends, *(label.text for label in self.labels))
        return {fold(text).replace("_", " ") for text in texts}


class Reading(SourceTree):
    """One lido element, and the record that is being made of it."""

    def __init__(self, root: Element) -> None:
        super().__init__(root)
        own = self.texts(root, "lidoRecID") or self.texts(root, ".//recordWrap/recordID")
        self.builder = RecordBuilder(next(iter(own), ""))

    def add(self, name: str, entity: Entity) -> Value | None:
        return self.builder.entity(name, *entity)

    def value(self, entity: Entity) -> Value | None:
        """Describe the entity in the record, without linking the object to it."""
        value = self.add(_ASIDE, entity)
        self.builder.cho.set(_ASIDE, [])
        return value

    def add_texts(self, name: str, literals: Iterable[Literal], label: str = "") -> None:
        for text, language, _ in literals:
            self.builder.text(name, f"{label}: {text}" if label else text, language)

    def concept(self, element: Element | None) -> Entity:
        if element is None:
            return Entity("skos:Concept", [], [], {})
        labels = self.names(element, "term") + self.literals(element, "Concept/prefLabel")
        labels += self.literals(element, "Concept/altLabel")
        iris = [concept.get("about", "") for concept in element.iterfind("Concept")]
        iris += self.iris(element, "conceptID", "Concept/exactMatch")
        if not len(element):
            labels = self.literals(element, ".")
        return Entity("skos:Concept", labels, list(filter(URL.match, iris)), {})

    def add_concept(self, name: str, element: Element) -> list[Value | None]:
        """Terms of equal rank, in one language and without an IRI, are separate keywords."""
        concept = self.concept(element)
        has_variants = any(map(is_alternative, element.iterfind("term")))
        if concept.iris or has_variants or len({label.language for label in concept.labels}) > 1:
            return [self.add(name, concept)]
        return [self.add(name, concept._replace(labels=[label])) for label in concept.labels]

    def actor(self, element: Element) -> Entity:
        facts = {
            "rdaGr2:dateOfBirth": self.text(element, "vitalDatesActor/earliestDate"),
            "rdaGr2:dateOfDeath": self.text(element, "vitalDatesActor/latestDate"),
            "rdaGr2:gender": self.text(element, "genderActor/term", "genderActor"),
        }
        names = self.names(element, "nameActorSet/appellationValue")
        if not any(name.get("lang") for name in element.iterfind("nameActorSet/*")):
            names = [Literal(name.text) for name in names]  # not in the record's language
        return Entity("edm:Agent", names, self.iris(element, "actorID", "sameAs"), facts)

    def place(self, element: Element) -> Entity:
        """Of a place, or of an element that holds one beside its displayPlace."""
        display = self.literals(element, "displayPlace")
        place = next(element.iterfind("place"), element)
        names = self.names(place, "namePlaceSet/appellationValue")
        wider = [
            name
            for part in place.iterdescendants("partOfPlace")
            if (name := self.text(part, "namePlaceSet/appellationValue"))
        ]
        iris = self.iris(place, "placeID", "sameAs")
        point = re.split(r"[,\s]+", self.text(place, "gml/Point/pos", "gml/Point/coordinates"))
        facts = dict(zip(("wgs84_pos:lat", "wgs84_pos:long"), point, strict=False))
        facts = facts if len(point) > 1 else {}
        if iris and (names or display):
            return Entity("edm:Place", names or display, iris, facts)
        if wider and not display:
            own = [name.text for name in names[:1]]
            return Entity("edm:Place", [Literal(", ".join([*own, *wider]))], iris, facts)
        return Entity("edm:Place", display or names, iris, facts)

    def time(self, element: Element) -> Entity:
        begin = self.text(element, "date/earliestDate")
        end = self.text(element, "date/latestDate")
        span = begin if begin == end else f"{begin or '..'}/{end or '..'}"
        labels = self.literals(element, "displayDate") or [Literal(span)]
        if [label.text for label in labels] == [span]:
            return Entity("edm:TimeSpan", [Literal(span)] if span else [], [], {})
        return Entity("edm:TimeSpan", labels, [], {"edm:begin": begin, "edm:end": end})

    def rights(self, elements: Iterable[Element]) -> list[Literal]:
        """All that is said: each statement's IRI or name, its holder and the credit line."""
        said: list[Literal] = []
        for element in elements:
            for kind in element.iterfind("rightsType"):
                concept = self.concept(kind)
                said += [*map(Literal, concept.iris), *concept.labels]
                if not concept.iris and not concept.labels:
                    said += self.literals(kind, "conceptID")
            holders = self.texts(element, "rightsHolder/legalBodyName/appellationValue")
            said += [Literal(f"Rights holder: {holder}") for holder in holders]
            said += self.literals(element, "creditLine")
        return list(dict.fromkeys(said))

    def names(self, parent: Element, path: str) -> list[Literal]:
        """The preferred ones first."""
        found = map(self.take, sorted(parent.iterfind(path), key=is_alternative))
        return list(dict.fromkeys(name for name in found if name.text))

    def iris(self, parent: Element, *paths: str) -> list[str]:
        found = []
        for element in (element for path in paths for element in parent.iterfind(path)):
            text = self.take(element).text or element.get("resource", "")
            pattern, start = _AUTHORITIES.get(element.get("source", "").lower(), ("", ""))
            if URL.match(text):
                found.append(text)
            elif pattern and re.fullmatch(pattern, text):
                found.append(start + text)
        return found


def is_alternative(element: Element) -> bool:
    is_search_term = element.get("addedSearchTerm") == "yes"
    return is_search_term or matches("alternative", element.get("pref", ""))


def matches(pattern: str, text: str) -> bool:
    return bool(re.search(rules()["patterns"][pattern], text, re.IGNORECASE))


def look_up(table: str, words: Iterable[str]) -> str:
    return next((key for key, known in _words(table).items() if not known.isdisjoint(words)), "")


@cache
def _words(table: str) -> dict[str, set[str]]:
    return {
        key: {" ".join(fold(word).split()) for word in words.split(",")}
        for key, words in rules()[table].items()
    }


@cache
def rules() -> dict[str, Any]:
    return tomllib.loads(files("muniment.vocab").joinpath("lido.toml").read_text("utf-8"))
