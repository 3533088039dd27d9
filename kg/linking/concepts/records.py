"""The concepts that a record mentions."""

import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from muniment.kg.linking.authority_iris import canonical
from muniment.kg.linking.caching import remembered
from muniment.kg.linking.concepts.terms import fold, inflections, primary_language, unqualified
from muniment.kg.linking.index import AuthorityIndex
from muniment.kg.linking.model import CONCEPT, Authority, Match, Mention
from muniment.kg.model import Literal, Node, Value

KEYS_VERSION = 1
_FIELDS = ("dc:subject", "dc:type", "dc:format", "dcterms:medium", "edm:hasType")
# Authorities that hold only concepts. Others, such as Wikidata, hold people and places too.
_THESAURI = re.compile(
    r"https?://(?:vocab\.getty\.edu/(?:aat|ia)/|iconclass\.org/|data\.europeana\.eu/concept/"
    r"|id\.loc\.gov/(?!authorities/names|vocabulary/(?:countries|geographicAreas)))"
)
_MIXED = re.compile(
    r"https?://(?:www\.wikidata\.org|d-nb\.info|www\.idref\.fr|data\.bnf\.fr|id\.worldcat\.org)/"
)
_TERMS = re.compile(r"[;|]|--")
_LONGEST, _MOST_DOUBTFUL = 300, 5
# Method and confidence by rank. The rank counts 1 for an alternative label and 2 for a plural.
_RANKS = [
    ("preferred-label", 0.95),
    ("alternative-label", 0.88),
    ("plural", 0.88),
    ("plural-of-alternative-label", 0.8),
]


class _Hit(NamedTuple):
    concept: Authority
    language: str
    rank: int


class _Languages(NamedTuple):
    """What a record shows of the language of its untagged values."""

    tagged: frozenset[str] = frozenset()
    # Of the object, which is often that of the catalogue too.
    spoken: frozenset[str] = frozenset()
    # Those in which the thesaurus has several of the untagged values.
    agreed: frozenset[str] = frozenset()


def keys(authority: Authority) -> set[str]:
    labels = [label for label, _, _ in _labels(authority)]
    return {fold(form) for label in labels for form in (label, unqualified(label))}


def mentions(nodes: list[Node], index: AuthorityIndex) -> list[Mention]:
    written = [(name, value) for name in _FIELDS for value in nodes[0].properties.get(name, ())]
    loaded = _is_loaded(index)
    if not loaded:
        written = [pair for pair in written if isinstance(pair[1], str) or "://" in pair[1].text]
    if not written:
        return []
    described = {node.id: node for node in nodes[2:]}
    languages = _languages(nodes[0], written, index) if loaded else _Languages()
    found: dict[str, Mention] = {}
    for name, value in written:
        if isinstance(value, Literal) and "://" not in value.text:
            made = _of_text(value, languages, index)
        else:
            iri = value if isinstance(value, str) else value.text
            made = _of_link(iri, described.get(iri), languages, index)
        for mention in made:
            before = found.get(mention.identity, mention)
            found[mention.identity] = before._replace(written=(*before.written, (name, value)))
    return list(found.values())


@remembered
def _is_loaded(index: AuthorityIndex) -> bool:
    return index.has(CONCEPT)


def _of_link(
    iri: str, node: Node | None, languages: _Languages, index: AuthorityIndex
) -> tuple[Mention, ...]:
    if node and node.kind not in (CONCEPT, ""):
        return ()
    labels = tuple(v for v in node.get("skos:prefLabel") if isinstance(v, Literal)) if node else ()
    for link in [iri, *(node.links("skos:exactMatch") + node.links("owl:sameAs") if node else ())]:
        if match := _followed(link, bool(node and node.kind), index):
            return (Mention(CONCEPT, canonical(link) or link, (), labels, match=match),)
    by_label = [mention for label in labels for mention in _of_text(label, languages, index)]
    linked = {m.match.authority.iri: m for m in reversed(by_label) if m.match}
    if len(linked) > 1 and len(labels) > 1:  # its labels disagree
        doubtful = tuple(m.match for m in linked.values() if m.match)
        return (by_label[0]._replace(match=None, doubtful=doubtful),)
    return tuple(linked.values() or by_label[:1])


@remembered
def _followed(written: str, is_concept: bool, index: AuthorityIndex) -> Match | None:
    known = canonical(written)
    iri = known or written
    scheme, _, rest = iri.partition("://")
    twin = f"{'http' if scheme == 'https' else 'https'}://{rest}"
    if entry := index.find(iri) or index.find(twin):
        return Match(entry, 1.0, "provider-iri") if entry.kind == CONCEPT else None
    if known and (_THESAURI.match(known) or (is_concept and _MIXED.match(known))):
        return Match(Authority(known, CONCEPT, {}), 1.0, "provider-iri")
    return None


@remembered
def _of_text(value: Literal, languages: _Languages, index: AuthorityIndex) -> tuple[Mention, ...]:
    found = []
    for term in _terms(value.text, index):
        language, hits = primary_language(value.language), _hits(term, index)
        if language:
            fitting, trust = [hit for hit in hits if hit.language in (language, "")], 1.0
            hits = ()  # another language's word is no near miss
        else:
            fitting, trust = _fitting_untagged(term, hits, languages)
        best = _best(fitting or list(hits))
        schemes = {hit.concept.facts.get("scheme") for hit in best}
        # Two thesauri with one concept each are no sign of a homonym.
        is_sure = bool(fitting) and len(schemes) == len(best)
        trust *= (1 if len(best) == 1 else 0.9) if is_sure else 1 / max(2, len(best))
        matches = tuple(
            Match(hit.concept, round(_RANKS[hit.rank][1] * trust, 2), _RANKS[hit.rank][0])
            for hit in best[:_MOST_DOUBTFUL]
        )
        if matches:
            evidence = sorted(languages.tagged or languages.spoken)
            identity = f"{fold(term)}@{language or '?' + ','.join(evidence)}"
            mention = Mention(CONCEPT, identity, (), (Literal(term, value.language),))
            found.append(
                mention._replace(match=matches[0])
                if is_sure
                else mention._replace(doubtful=matches)
            )
    return tuple(found)


def _terms(text: str, index: AuthorityIndex) -> list[str]:
    if len(text) > _LONGEST:
        return []
    terms = _TERMS.split(text)
    whole = len(terms) == 1 or _hits(text, index)
    return [term.strip(" .,") for term in ([text] if whole else terms)]


def _fitting_untagged(
    term: str, hits: tuple[_Hit, ...], languages: _Languages
) -> tuple[list[_Hit], float]:
    """The hits that are safe for a value without a language, and how far to trust them."""

    def within(tags: frozenset[str]) -> list[_Hit]:
        return [hit for hit in hits if hit.language in tags or not hit.language]

    if languages.tagged:
        return within(languages.tagged), 0.95
    if found := within(languages.spoken | languages.agreed):
        return found, 0.9
    # Short words are the ones that languages share by chance. Untagged text is most often English.
    is_english = any(hit.language == "en" for hit in hits)
    least = 8 if languages.spoken else 5 if is_english else 7
    one_meaning = len({hit.language for hit in hits}) == 1 or len(_concepts(hits)) == 1
    return (list(hits) if one_meaning and len(term) >= least else []), 0.85


def _concepts(hits: tuple[_Hit, ...]) -> set[str]:
    return {hit.concept.iri for hit in hits}


def _best(hits: list[_Hit]) -> list[_Hit]:
    """One hit for each concept of the best rank."""
    rank = min((hit.rank for hit in hits), default=0)
    best = {hit.concept.iri: hit for hit in hits if hit.rank == rank}
    return [best[iri] for iri in sorted(best)]


@remembered
def _hits(term: str, index: AuthorityIndex) -> tuple[_Hit, ...]:
    key, hits = fold(term), []
    # Each form, with the languages in which it is the term's singular or plural.
    forms = {key: frozenset[str](), **inflections(key)} if key else {}
    for form, tags in forms.items():
        for concept in index.named(CONCEPT, form):
            for label, tag, rank in _labels(concept):
                language = primary_language(tag)
                if tags and (language or "en") not in tags:
                    continue
                if fold(label) == form:
                    hits.append(_Hit(concept, language, rank + 2 * bool(tags)))
                elif "(" in label and fold(unqualified(label)) == form:
                    hits.append(_Hit(concept, language, 1 + 2 * bool(tags)))
    return tuple(hits)


def _labels(concept: Authority) -> Iterator[tuple[str, str, int]]:
    for tag, label in concept.labels.items():
        yield label, tag, 0
    for tag, labels in concept.aliases.items():
        for label in labels:
            yield label, tag, 1


def _languages(cho: Node, written: list[tuple[str, Value]], index: AuthorityIndex) -> _Languages:
    untagged = {v.text for _, v in written if isinstance(v, Literal) and not v.language}
    if not untagged:
        return _Languages()
    described = [value for _, value in written] + cho.get("dc:description")
    tagged = _tags(described)
    # A title is in the object's language as often as in the catalogue's.
    spoken = _tags(cho.get("dc:title")) | set(map(primary_language, cho.texts("dc:language")))
    terms = {fold(term) for text in untagged for term in _terms(text, index)}
    votes = Counter(tag for term in terms for tag in {hit.language for hit in _hits(term, index)})
    most = max([2, *votes.values()])
    agreed = frozenset(tag for tag, count in votes.items() if count == most)
    return _Languages(tagged, spoken - {""}, agreed)


def _tags(values: list[Value]) -> frozenset[str]:
    tags = {primary_language(value.language) for value in values if isinstance(value, Literal)}
    return frozenset(tags - {""})
