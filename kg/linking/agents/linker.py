"""From a record's values to mentions of agents."""

from collections.abc import Iterable

from muniment.kg.linking import dates
from muniment.kg.linking.agents.candidates import candidates
from muniment.kg.linking.agents.grouping import grouped
from muniment.kg.linking.agents.judging import CERTAIN, judge
from muniment.kg.linking.agents.lives import Life
from muniment.kg.linking.agents.names import FOLLOWER, Name
from muniment.kg.linking.agents.values import (
    PUBLISHER,
    Said,
    read_link,
    read_text,
    tagged,
    with_life,
)
from muniment.kg.linking.agents.words import script
from muniment.kg.linking.caching import remembered
from muniment.kg.linking.index import AuthorityIndex
from muniment.kg.linking.model import AGENT, Authority, Match, Mention
from muniment.kg.model import Literal, Node, Value

_MAKERS = ("dc:creator", "dc:contributor", PUBLISHER)
# Here a value is an agent only if the record describes it as one.
_SUBJECTS = ("dc:subject", "edm:hasMet")
_DATES = ("dcterms:created", "dcterms:issued", "dc:date")
_IRI_CONFIDENCE = {"authority-iri-beside-name": 0.9}


def mentions(nodes: list[Node], index: AuthorityIndex) -> list[Mention]:
    cho, found = nodes[0], []
    described = {node.id: node for node in nodes[1:] if node.kind == AGENT}
    for name in _MAKERS + _SUBJECTS if described else _MAKERS:
        if not (values := cho.properties.get(name)):
            continue
        if described:
            undated = _undated(name, values, described, index)
        else:
            undated = _undated_by_values(name, tuple(values), index)
        for said, mention in undated:
            # The object's date costs time to read, and matters only if there is a candidate.
            if (mention.match or mention.doubtful) and not (said.iris or _is_settled(mention)):
                mention = _mention(name, said, _latest_year(cho), index)
            found.append(mention)
    return found


def _is_settled(mention: Mention) -> bool:
    """Name, birth and death agree, which no date of the object outweighs."""
    return mention.match is not None and mention.match.confidence >= CERTAIN


def _undated(
    name: str, values: Iterable[Value], described: dict[str, Node], index: AuthorityIndex
) -> list[tuple[Said, Mention]]:
    """One property's agents, judged without the object's date."""
    read: list[Said] = []
    for value in values:
        if isinstance(value, Literal):
            read += read_text(value, name == PUBLISHER) if name in _MAKERS else ()
        elif name in _MAKERS or value in described:
            read += read_link(value, described.get(value), name == PUBLISHER)
    return [(said, _mention(name, said, None, index)) for said in grouped(read, index)]


@remembered
def _undated_by_values(
    name: str, values: tuple[Value, ...], index: AuthorityIndex
) -> list[tuple[Said, Mention]]:
    return _undated(name, values, {}, index)


def identify(
    text: str, language: str, birth: str, death: str, index: AuthorityIndex
) -> Mention | None:
    """None unless the text names exactly one agent."""
    found = grouped(list(read_text(Literal(text, language), False)), index)
    if len(found) != 1:
        return None
    names = tuple((with_life(name, birth, death), tag) for name, tag in found[0].names)
    return _mention("dc:creator", found[0]._replace(names=names), None, index)


@remembered
def _mention(prop: str, said: Said, made: int | None, index: AuthorityIndex) -> Mention:
    written = tuple((prop, value) for value in said.values)
    if not said.names:
        return Mention(AGENT, said.iris[0], written, match=_given(said, index))
    life = Life()
    for name, _ in said.names:
        life = life.filled_from(name.life)
    names = [name._replace(life=life) for name, _ in said.names]
    main = next((name for name in names if script(name.label) == "Latn"), names[0])
    # Namesakes that the provider tells apart by IRI stay apart.
    is_identified = said.iris and said.method == "authority-iri"
    match, doubtful = (_given(said, index), ()) if said.iris else _found(names, made, index)
    years = (("rdaGr2:dateOfBirth", life.birth), ("rdaGr2:dateOfDeath", life.death))
    is_follower = main.kind == FOLLOWER  # whose years are the master's
    has_years = not is_follower and life.is_possible()
    return Mention(
        AGENT,
        said.iris[0] if is_identified else main.identity(),
        written,
        labels=tuple(dict.fromkeys(tagged(name, language) for name, language in said.names)),
        facts=tuple((p, Literal(year.edtf())) for p, year in years if year and has_years),
        match=match,
        doubtful=doubtful,
        method="qualified-name" if is_follower else "name-and-years" if life else "name",
    )


def _given(said: Said, index: AuthorityIndex) -> Match:
    """The authority that the provider names, of which we may know only the IRI."""
    known = next(filter(None, map(index.find, said.iris)), None)
    first, *others = sorted(said.iris, key=lambda iri: "wikidata.org" not in iri)
    authority = known or Authority(first, AGENT, {}, same_as=others)
    return Match(authority, _IRI_CONFIDENCE.get(said.method, 1.0), said.method)


def _found(
    names: list[Name], made: int | None, index: AuthorityIndex
) -> tuple[Match | None, tuple[Match, ...]]:
    """Each form of the name is tried. Forms that lead to different people lead to none."""
    if not _has_agents(index):
        return None, ()
    verdicts = [judge(name, candidates(name, index), made) for name in names]
    safe = _best_of([match for match, _ in verdicts if match])
    if len(safe) == 1:
        return safe[0], ()
    return None, safe or _best_of([match for _, doubtful in verdicts for match in doubtful])


def _best_of(matches: list[Match]) -> tuple[Match, ...]:
    best: dict[str, Match] = {}
    for match in sorted(matches, key=lambda match: -match.confidence):
        best.setdefault(match.authority.iri, match)
    return tuple(best.values())


@remembered
def _has_agents(index: AuthorityIndex) -> bool:
    return index.has(AGENT)


def _latest_year(cho: Node) -> int | None:
    """By when the object existed, according to the most telling of its date properties."""
    for name in _DATES:
        texts = (value for value in cho.get(name) if isinstance(value, Literal))
        if spans := [span for text in texts if (span := dates.parse(text.text, text.language))]:
            ends = [span.end for span in spans]
            return max(int(end[: end.index("-", 1)]) for end in ends) if all(ends) else None
    return None
