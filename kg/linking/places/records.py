"""The places that a record, or one value, mentions."""

from collections.abc import Iterator
from contextlib import suppress

from muniment.kg.linking.authority_iris import canonical
from muniment.kg.linking.caching import remembered
from muniment.kg.linking.index import AuthorityIndex
from muniment.kg.linking.model import PLACE, Authority, Match, Mention
from muniment.kg.linking.places import lookup
from muniment.kg.linking.places.candidates import candidates, means_area
from muniment.kg.linking.places.choosing import Choice, Evidence, choose
from muniment.kg.linking.places.lookup import Point
from muniment.kg.linking.places.names import CODE, fold
from muniment.kg.linking.places.reading import Reading, covered, is_prose, read, without_compass
from muniment.kg.model import Literal, Node, Value, text_of

_FIELDS = ("dcterms:spatial", "edm:currentLocation")
# This may as well hold a period or a topic, so only a sure match counts.
_COVERAGE, _SURE_IN_COVERAGE, _LEAST_IN_COVERAGE = "dc:coverage", 0.85, 15_000
GAZETTEERS = (
    "https://sws.geonames.org/",
    "http://vocab.getty.edu/tgn/",
    "https://pleiades.stoa.org/",
    "http://data.europeana.eu/place/",
)
_COORDINATES = ("wgs84_pos:lat", "wgs84_pos:long")
_NO_EVIDENCE = Evidence()
# So many places say nothing about each other, and comparing them all would be slow.
_MOST_COMPARED = 12


def mentions(nodes: list[Node], index: AuthorityIndex) -> list[Mention]:
    described = {node.id: node for node in nodes if node.kind == PLACE}
    written = list(_written(nodes[0], described))
    if not written:
        return []
    # Where a thing is kept says nothing about where it is from.
    related = [value for name, value in written if name != "edm:currentLocation"]
    related = related if len(related) <= _MOST_COMPARED else []
    found: dict[str, Mention] = {}
    for name, value in written:
        others = [other for other in related if other != value] if value in related else []
        node = described.get(value) if isinstance(value, str) else None
        if node:
            others += node.get("dcterms:isPartOf")
        elif isinstance(value, Literal) and 1 < len(read(value.text)) <= _MOST_COMPARED:
            others.append(value)
        evidence = _evidence(others, described, index) if others else _NO_EVIDENCE
        if node:
            made = _of_node(name, node, evidence, index)
        else:
            made = _of_value(name, value, evidence, index)
        for mention in made:
            if same := found.get(mention.identity):
                mention = same._replace(
                    written=tuple(dict.fromkeys(same.written + mention.written)),
                    labels=tuple(dict.fromkeys(same.labels + mention.labels)),
                )
            found[mention.identity] = mention
    return list(found.values())


def identify(text: str, language: str, index: AuthorityIndex) -> Mention | None:
    """The first place that the text names."""
    found = _of_value(_FIELDS[0], Literal(text, language), _NO_EVIDENCE, index)
    return found[0] if found else None


def _written(cho: Node, described: dict[str, Node]) -> Iterator[tuple[str, Value]]:
    for name in (*_FIELDS, _COVERAGE):
        for value in cho.get(name):
            yield name, value
    for value in cho.get("dc:subject"):
        if isinstance(value, str) and (value in described or _is_gazetteers(value)):
            yield "dc:subject", value


def _is_gazetteers(iri: str) -> bool:
    return (canonical(iri) or "").startswith(GAZETTEERS)


@remembered
def _of_value(
    name: str, value: Value, evidence: Evidence, index: AuthorityIndex
) -> tuple[Mention, ...]:
    written, text = ((name, value),), text_of(value)
    if isinstance(value, str) or ("/" in text and canonical(text)):
        match = _followed(text, index, is_place=name in _FIELDS)
        return (Mention(PLACE, canonical(text) or text, written, match=match),) if match else ()
    found = []
    for reading in read(text):
        choice = choose(reading, value.language, evidence, index)
        is_name = choice.match or not is_prose(reading, text)
        if _is_plainly_a_place(choice) if name == _COVERAGE else is_name:
            found.append(_mention(reading, value.language, choice, evidence, written))
        if not choice.match and (name != _COVERAGE or len(reading.parts) > 1):
            found += _surrounding_area(reading, value.language, index, written)
    return tuple(found)


def _mention(
    reading: Reading,
    language: str,
    choice: Choice,
    evidence: Evidence,
    written: tuple[tuple[str, Value], ...],
) -> Mention:
    identity, key = reading.identity, fold(reading.parts[0])
    if evidence.coordinates:
        identity += "|at {:.1f} {:.1f}".format(*evidence.coordinates)
    elif evidence.areas and not means_area(key) and len(candidates(key, None)) > 1:
        # A curator's word on one record's Cambridge must not move another's.
        identity += "|in " + " ".join(sorted(evidence.areas))
    return Mention(PLACE, identity, written, (Literal(reading.label, language),), (), *choice)


def _surrounding_area(
    reading: Reading, language: str, index: AuthorityIndex, written: tuple[tuple[str, Value], ...]
) -> list[Mention]:
    """An unknown village in France, or "Southern France", still puts the record in France."""
    for part in () if reading.inexact else reading.parts:
        name = without_compass(part)
        state = _abbreviated_area(part) if part != reading.parts[0] else ""
        if state or (name != reading.parts[0] and means_area(fold(name))):
            name = state or name
            area = Reading(name, (name,), reading.hedged, is_area=not means_area(fold(name)))
            if match := choose(area, language, _NO_EVIDENCE, index).match:
                choice = Choice(match._replace(method="surrounding-area"))
                return [_mention(area, language, choice, _NO_EVIDENCE, written)]
    return []


def _abbreviated_area(part: str) -> str:
    """The name behind "N.C" or "Calif". A bare "MI" may be Michigan or Milan."""
    if not part[0].isupper() or (len(part) < 4 and "." not in part) or lookup.areas(fold(part)):
        return ""
    # A country's two-letter code has no full stops: "N.C." is not New Caledonia.
    codes = {code for code in covered(part) if "." in code or len(fold(part)) > 2}
    areas = lookup.filed(CODE + min(codes), None) if len(codes) == 1 else []
    return areas[0].labels.get("en", "") if areas else ""


def _is_plainly_a_place(choice: Choice) -> bool:
    if not choice.match or choice.match.confidence < _SURE_IN_COVERAGE:
        return False
    place, _, method = choice.match
    if "qualifier" in method or "covers" in place.facts:
        return True
    least = _LEAST_IN_COVERAGE * (1 if method.startswith("name") else 10)
    return lookup.population(place) >= least and not method.startswith("spelling")


def _followed(written: str, index: AuthorityIndex, *, is_place: bool) -> Match | None:
    iri = canonical(written)
    if place := lookup.find(iri or written, index):
        return Match(place, 1.0, "provider-iri")
    if iri and (iri.startswith(GAZETTEERS) or (is_place and not index.find(iri))):
        return Match(Authority(iri, PLACE, {}), 1.0, "provider-iri")
    return None


def _of_node(
    name: str, node: Node, evidence: Evidence, index: AuthorityIndex
) -> tuple[Mention, ...]:
    written, labels, spot = ((name, node.id),), _labels(node), _coordinates(node)
    facts = tuple((key, node.get(key)[0]) for key in _COORDINATES) if spot else ()
    iris = [node.id, *node.links("owl:sameAs"), *node.links("skos:exactMatch")]
    followed = [(iri, match) for iri in iris if (match := _followed(iri, index, is_place=True))]
    if followed:
        first = followed[0][0]
        match = max((match for _, match in followed), key=lambda one: bool(one.authority.labels))
        return (Mention(PLACE, canonical(first) or first, written, labels, facts, match),)
    evidence = evidence._replace(coordinates=spot)
    readings = [(one, label.language) for label in labels for one in read(label.text)[:1]]
    choices = [choose(reading, language, evidence, index) for reading, language in readings]
    if not choices:
        identity = "at {:.4f} {:.4f}".format(*spot) if spot else ""
        return (Mention(PLACE, identity, written, (), facts, method="coordinates"),) if spot else ()
    matches = {c.match.authority.iri: c.match for c in reversed(choices) if c.match}
    if len(matches) == 1:
        choice = Choice(next(iter(matches.values())))
    else:
        choice = Choice(None, tuple(matches.values()) or choices[0].doubtful)
    mention = _mention(*readings[0], choice, evidence, written)
    cleaned = tuple(dict.fromkeys(Literal(one.label, language) for one, language in readings))
    around = [] if choice.match else _surrounding_area(*readings[0], index, written)
    return (mention._replace(labels=cleaned, facts=facts), *around)


def _labels(node: Node) -> tuple[Literal, ...]:
    values = node.get("skos:prefLabel") or node.get("skos:altLabel")
    return tuple(value for value in values if isinstance(value, Literal))


def _coordinates(node: Node) -> Point | None:
    with suppress(ValueError, IndexError):
        lat, long = (float(node.texts(name)[0].replace(",", ".")) for name in _COORDINATES)
        # Zero and zero is what a database says when it does not know.
        if abs(lat) <= 90 and abs(long) <= 180 and (lat or long):
            return lat, long
    return None


def _evidence(values: list[Value], described: dict[str, Node], index: AuthorityIndex) -> Evidence:
    told = []
    for value in values:
        node = described.get(value) if isinstance(value, str) else None
        told += [_told_by(one, index) for one in (value, *(_labels(node)[:1] if node else ()))]
        if node and (spot := _coordinates(node)):
            told.append(Evidence(neighbours=(spot,)))
    areas = frozenset(code for one in told for code in one.areas)
    regions = {code[:2] for code in areas if "." in code}
    return Evidence(areas - regions, tuple(spot for one in told for spot in one.neighbours))


@remembered
def _told_by(value: Value, index: AuthorityIndex) -> Evidence:
    areas: set[str] = set()
    neighbours = []
    for reading in read(value.text) if isinstance(value, Literal) else ():
        if all(means_area(fold(part)) for part in reading.parts):
            areas |= covered(reading.parts[0])
    for mention in _of_value(_FIELDS[0], value, _NO_EVIDENCE, index):
        place = mention.match.authority if mention.match else None
        if place and isinstance(value, str):
            areas.update(place.facts.get("covers", ()))
        if place and "covers" not in place.facts and (spot := lookup.point(place)):
            neighbours.append(spot)
    return Evidence(frozenset(areas), tuple(neighbours))
