"""Keep each LIDO event as an edm:Event, and say on the object what its making tells of it."""

from collections.abc import Iterable

from muniment.ingest.folding import fold
from muniment.ingest.formats.agent_facts import with_facts
from muniment.ingest.formats.building import relator
from muniment.ingest.formats.lido.values import Entity, Reading, look_up
from muniment.ingest.formats.source_tree import language_of
from muniment.ingest.xml_parsing import Element
from muniment.kg import edm
from muniment.kg.model import Literal, Node, Value

_DATES = {"production": "dcterms:created", "publication": "dcterms:issued"}


def add_events(reading: Reading) -> None:
    for number, holders in enumerate(_event_sets(reading.root), 1):
        node = Node(f"#event-{number}", edm.EVENT)
        for holder in holders:
            _put(node, "skos:note", reading.literals(holder, "displayEvent"))
            for event in holder.iterfind("event"):
                _describe(reading, event, node)
        if node.properties:
            reading.builder.draft.nodes.append(node)
            reading.builder.link(edm.PRESENT_AT, node.id)


def add_materials(reading: Reading, holders: Iterable[Element]) -> None:
    for holder in holders:
        reading.add_texts("dcterms:medium", reading.literals(holder, "displayMaterialsTech"))
        for term in holder.iterfind("materialsTech/termMaterialsTech"):
            reading.add_concept("dcterms:medium", term)


def _event_sets(root: Element) -> list[tuple[Element, ...]]:
    """A record in several languages tells the same events once in each."""
    wraps = root.findall(".//eventWrap")
    sets = [wrap.findall("eventSet") for wrap in wraps]
    if len(set(map(language_of, wraps))) == len(wraps) and len(set(map(len, sets))) == 1:
        return list(zip(*sets, strict=True))
    return [(holder,) for holders in sets for holder in holders]


def _describe(reading: Reading, event: Element, node: Node) -> None:
    kind = reading.concept(event.find("eventType"))
    group = look_up("events", kind.words())
    names = reading.literals(event, "eventName/appellationValue")
    _put(
        node, "skos:prefLabel", {one.language: one for one in (names or kind.labels)[::-1]}.values()
    )
    _put(node, "edm:hasType", [reading.value(kind)])
    _put(node, "skos:note", reading.literals(event, "eventDescriptionSet/descriptiveNoteValue"))
    actors = [_add_actor(reading, one, node, group) for one in event.iterfind("eventActor")]
    times = [reading.time(one) for one in event.iterfind("eventDate")]
    places = [reading.place(one) for one in event.iterfind("eventPlace")]
    periods = [reading.concept(one) for one in event.iterfind("periodName")]
    periods = [period._replace(kind="edm:TimeSpan") for period in periods]
    cultures = [reading.concept(one) for one in event.iterfind("culture")]
    methods = [reading.concept(one) for one in event.iterfind("eventMethod")]
    _put(node, "edm:occurredAt", map(reading.value, times + periods))
    _put(node, "edm:happenedAt", map(reading.value, places))
    _put(node, "edm:isRelatedTo", map(reading.value, cultures + methods))
    for time in times if group in _DATES else ():
        reading.add(_DATES[group], time)
    if group == "production":
        add_materials(reading, event.iterfind("eventMaterialsTech"))
        for name, entities in (
            ("dcterms:spatial", places),
            ("dcterms:temporal", periods),
            ("dc:subject", cultures),
            ("dc:format", methods),
        ):
            for entity in entities:
                reading.add(name, entity)
    elif group == "provenance":
        parts = [*actors, *(entity.name for entity in places + times), *node.texts("skos:note")]
        if summary := ", ".join(filter(None, parts)):
            reading.add_texts("dcterms:provenance", [Literal(summary)], kind.name)


def _add_actor(reading: Reading, holder: Element, event: Node, group: str) -> str:
    """Returns the actor's name."""
    actor = _actor(reading, holder)
    roles = [_role(reading.concept(one)) for one in holder.iterfind("actorInRole/roleActor")]
    codes = [code for role in roles if (code := relator(role))]
    if group in _DATES:
        default = "dc:creator" if group == "production" else "dc:publisher"
        value = reading.builder.agent(
            actor.labels,
            default=default,
            roles=roles,
            birth=actor.facts.get("rdaGr2:dateOfBirth", ""),
            death=actor.facts.get("rdaGr2:dateOfDeath", ""),
            authorities=actor.iris,
        )
        gender = actor.facts.get("rdaGr2:gender")
        facts = {"rdaGr2:gender": [Literal(gender)] if gender else []}
        value = with_facts(reading.builder, value, facts)
    else:
        value = reading.value(actor)
        unknown = (role for role in roles if role and not relator(role))
        _put(event, "skos:note", (Literal(f"{role}: {actor.name}") for role in unknown))
    for name in ("edm:hasMet", *(f"marcrel:{code}" for code in codes)):
        _put(event, name, [value])
    return actor.name


def _actor(reading: Reading, holder: Element) -> Entity:
    display = reading.literals(holder, "displayActorInRole")
    element = holder.find("actorInRole/actor")
    actor = Entity("edm:Agent", [], [], {}) if element is None else reading.actor(element)
    if not actor.labels:
        return actor._replace(labels=display)
    found = map(reading.concept, holder.iterfind("actorInRole/attributionQualifierActor"))
    names = (qualifier.name for qualifier in found)
    qualifiers = ", ".join(n for n in names if n and not look_up("qualifiers", [fold(n)]))
    if not qualifiers:
        return actor
    # The workshop of a master is not the master, so it has neither his dates nor his IRI.
    reading.builder.cho.add("edm:hasMet", _as_resource(reading, actor))
    name = actor.labels[0]
    return Entity("edm:Agent", [name._replace(text=f"{name.text} ({qualifiers})")], [], {})


def _as_resource(reading: Reading, actor: Entity) -> str:
    value = reading.value(actor._replace(facts=actor.facts | {"foaf:name": actor.name}))
    assert isinstance(value, str)
    return value


def _role(role: Entity) -> str:
    """The form of it that names a relator, if one does."""
    forms = (*role.iris, *(label.text for label in role.labels))
    return next(filter(relator, forms), role.name)


def _put(node: Node, name: str, values: Iterable[Value | None]) -> None:
    node.set(name, list(dict.fromkeys([*node.get(name), *filter(None, values)])))
