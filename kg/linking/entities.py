"""The entity that a mention stands for: its IRI, and what a record contributes to it."""

import hashlib
import re
from collections.abc import Iterable
from typing import Any

from anyascii import anyascii

from muniment.kg import edm, iris
from muniment.kg.linking import dates, places
from muniment.kg.linking.decisions import SEGMENTS
from muniment.kg.linking.index import AuthorityIndex
from muniment.kg.linking.model import AGENT, CONCEPT, PLACE, TIME_SPAN, Authority, Mention
from muniment.kg.model import Literal, Node, text_of

_SHORT_IDS = {
    "wikidata": re.compile(r"http://www\.wikidata\.org/entity/(Q\d+)"),
    "geonames": re.compile(r"https://sws\.geonames\.org/(\d+)/"),
    "viaf": re.compile(r"http://viaf\.org/viaf/(\d+)"),
    "gnd": re.compile(r"https://d-nb\.info/gnd/([\dX-]+)"),
    "ulan": re.compile(r"http://vocab\.getty\.edu/ulan/(\d+)"),
    "aat": re.compile(r"http://vocab\.getty\.edu/aat/(\d+)"),
    "tgn": re.compile(r"http://vocab\.getty\.edu/tgn/(\d+)"),
    "europeana": re.compile(r"http://data\.europeana\.eu/timespan/(\d+)"),
}
_GEONAMES_CREDIT = Literal("Data from GeoNames (https://www.geonames.org/), CC BY 4.0.", "en")
# Wikidata has hundreds of labels for some. Of so many we take these, and the record's languages.
_MOST_LABELS = 8
_USUAL_LANGUAGES = ("en", "", "de", "fr", "es", "it", "nl")
_MOST_BROADER = 8
_LANGUAGE_TAG = re.compile(r"([A-Za-z]{2,3}(-[A-Za-z0-9]{2,8})*)?")
_IRI = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:[^\x00-\x20<>\"{}|^`\\]+")
_NOT_TEXT = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def described(mention: Mention, index: AuthorityIndex) -> list[Node]:
    """The entity, then the broader ones that it leads to."""
    nodes = _entity(mention, index)
    return nodes + _centuries(nodes[0], index) if mention.kind == TIME_SPAN else nodes


def _entity(mention: Mention, index: AuthorityIndex) -> list[Node]:
    if mention.match:
        languages = [label.language.partition("-")[0] for label in mention.labels]
        nodes = _with_broader(mention.kind, mention.match.authority, languages, index)
    else:
        nodes = [Node(_iri(mention.kind, mention.identity, is_authority=False), mention.kind)]
    _add_own_words(nodes[0], mention)
    return nodes


def _iri(kind: str, name: str, *, is_authority: bool) -> str:
    """Short ids have no tilde, and the hash tells authorities from identities, so none collide."""
    start = f"{iris.ENTITIES}{SEGMENTS[kind]}/"
    for scheme, pattern in _SHORT_IDS.items() if is_authority else ():
        if found := pattern.fullmatch(name):
            return f"{start}{scheme}-{found[1]}"
    words = re.sub("[^a-z0-9]+", "-", anyascii(name.split("://")[-1]).lower())
    readable = (words[-48:] if is_authority else words[:48]).strip("-")
    hashed = f"{is_authority:d}{name}".encode(errors="surrogatepass")
    return f"{start}{readable}~{hashlib.blake2b(hashed, digest_size=8).hexdigest()}"


def _add_own_words(node: Node, mention: Mention) -> None:
    """Where the authority has spoken, it wins, so that records do not contradict each other."""
    is_named = "skos:prefLabel" in node.properties
    for label in mention.labels:
        names = [name for name in node.get("skos:prefLabel") if isinstance(name, Literal)]
        if is_named and label.text in map(text_of, names):
            continue
        is_taken = any(name.language.lower() == label.language.lower() for name in names)
        is_other = is_taken or (is_named and not label.language)
        if label not in names:
            node.add("skos:altLabel" if is_other else "skos:prefLabel", label)
    table = edm.CLASSES[node.kind]
    for name, value in mention.facts:
        is_single = name in table and table[name].single
        if not (is_single and name in node.properties):
            node.add(name, value)


def _centuries(span: Node, index: AuthorityIndex) -> list[Node]:
    begin, end = (next(iter(span.texts(name)), "") for name in ("edm:begin", "edm:end"))
    found = [_entity(century, index)[0] for century in dates.centuries(begin, end)]
    found = [century for century in found if century.id != span.id]
    for century in found:
        span.add("dcterms:isPartOf", century.id)
    return found


def _with_broader(
    kind: str, authority: Authority, languages: list[str], index: AuthorityIndex
) -> list[Node]:
    name = "skos:broader" if kind == CONCEPT else "dcterms:isPartOf"
    nodes = {authority.iri: _from_authority(kind, authority, languages)}
    waiting = [authority]
    for entry in waiting:
        for iri in filter(_IRI.fullmatch, entry.parents):
            parent = places.find(iri, index) if kind == PLACE else index.find(iri)
            if parent and parent.iri not in nodes and len(nodes) <= _MOST_BROADER:
                nodes[parent.iri] = _from_authority(kind, parent, languages)
                waiting.append(parent)
            target = nodes.get(parent.iri) if parent else None
            nodes[entry.iri].add(name, target.id if target else iri)
    return list(nodes.values())


def _from_authority(kind: str, authority: Authority, languages: list[str]) -> Node:
    node = Node(_iri(kind, authority.iri, is_authority=True), kind)
    node.set("skos:prefLabel", list(_labels(authority.labels, languages)))
    for name, value in _facts(kind, authority.facts):
        if value not in (None, ""):
            node.add(name, Literal(_NOT_TEXT.sub("", str(value))))
    if _SHORT_IDS["geonames"].fullmatch(authority.iri) and authority.labels:
        node.add("skos:note", _GEONAMES_CREDIT)
    same = filter(_IRI.fullmatch, [authority.iri, *authority.same_as])
    node.set("skos:exactMatch" if kind == CONCEPT else "owl:sameAs", list(same))
    return node


def _labels(labels: dict[str, str], languages: list[str]) -> Iterable[Literal]:
    tags = sorted(tag for tag in labels if _LANGUAGE_TAG.fullmatch(tag))
    chosen = [tag for tag in (*_USUAL_LANGUAGES, *languages) if tag in tags]
    if len(tags) <= _MOST_LABELS or not chosen:
        chosen += tags[:_MOST_LABELS]
    return (Literal(_NOT_TEXT.sub("", labels[tag]), tag) for tag in dict.fromkeys(chosen))


def _facts(kind: str, facts: dict[str, Any]) -> list[tuple[str, object]]:
    if kind == AGENT:
        is_group = facts.get("group")
        names = ("Establishment", "Termination") if is_group else ("Birth", "Death")
        days = (next(iter(facts.get(key) or ()), "") for key in ("birth", "death"))
        return [(f"rdaGr2:dateOf{name}", day) for name, day in zip(names, days, strict=True)]
    if kind == PLACE:
        return [("wgs84_pos:lat", facts.get("lat")), ("wgs84_pos:long", facts.get("long"))]
    return [("skos:notation", facts.get("notation")), ("skos:note", facts.get("description"))]
