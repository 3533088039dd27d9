"""What LIDO says of the object itself, outside its events."""

from muniment.ingest.formats.lido.events import add_materials
from muniment.ingest.formats.lido.values import Reading, is_alternative, look_up, matches
from muniment.ingest.formats.media_links import URL
from muniment.ingest.xml_parsing import Element
from muniment.kg import edm
from muniment.kg.model import Literal

_TEXTS = {
    ".//objectDescriptionSet/descriptiveNoteValue": "dc:description",
    ".//displayStateEditionWrap/displayState": "dc:description",
    ".//displayStateEditionWrap/displayEdition": "dc:description",
    ".//subjectSet/displaySubject": "dc:subject",
    ".//subjectEvent/displayEvent": "dc:subject",
    ".//subjectEvent/event/eventName/appellationValue": "dc:subject",
    ".//subjectObject/displayObject": "dc:subject",
    ".//subjectObject/object/objectNote": "dc:subject",
}


def add_description(reading: Reading) -> None:
    root = reading.root
    _add_titles(reading)
    for path, name in _TEXTS.items():
        reading.add_texts(name, reading.literals(root, path))
    for element in root.iterfind(".//inscriptionsWrap/inscriptions"):
        paths = ("inscriptionTranscription", "inscriptionDescription/descriptiveNoteValue")
        label = _label(element.get("type", ""))
        label = (
            f"Inscription ({label})" if label.lower() not in ("", "inscription") else "Inscription"
        )
        reading.add_texts("dc:description", reading.literals(element, *paths), label)
    _add_types(reading)
    _add_subjects(reading)
    add_materials(reading, root.iterfind(".//objectMaterialsTechSet"))
    for element in root.iterfind(".//objectMeasurementsSet"):
        reading.add_texts("dcterms:extent", _measurements(reading, element))
    for element in root.iterfind(".//repositorySet"):
        _add_repository(reading, element)
    for element in root.iterfind(".//relatedWorkSet"):
        _add_relation(reading, element)
    for text in reading.texts(root, "objectPublishedID"):
        reading.builder.text("dc:identifier", text)
    for iri in reading.iris(root, "objectPublishedID"):
        reading.builder.link("owl:sameAs", iri)


def _add_titles(reading: Reading) -> None:
    def is_secondary(title: Element) -> bool:
        holder = next(title.iterancestors())
        return any(map(is_alternative, (title, holder))) or matches(
            "alternative", holder.get("type", "")
        )

    titles = sorted(reading.root.iterfind(".//titleSet/appellationValue"), key=is_secondary)
    languages: set[str] = set()
    for title in dict.fromkeys(filter(lambda title: title.text, map(reading.take, titles))):
        reading.add_texts(
            "dcterms:alternative" if title.language in languages else "dc:title", [title]
        )
        languages.add(title.language)


def _add_types(reading: Reading) -> None:
    for element in reading.root.iterfind(".//objectWorkType"):
        reading.add_concept("dc:type", element)
    for element in reading.root.iterfind(".//classificationWrap/classification"):
        kind = element.get("type", "").lower()
        if kind in ("europeana:type", "edm:type"):
            name = reading.concept(element).name.upper()
            reading.builder.text("edm:type" if name in edm.TYPES else "dc:type", name)
        elif kind == "language":
            reading.builder.text("dc:language", reading.concept(element).name)
        else:
            reading.add_concept("edm:hasType", element)
    for element in reading.root.iterfind("category"):
        if not any("cidoc-crm" in iri for iri in reading.concept(element).iris):
            reading.add_concept("edm:hasType", element)


def _add_subjects(reading: Reading) -> None:
    for subject in reading.root.iterfind(".//subjectSet/subject"):
        for element in subject.iterfind("subjectConcept"):
            reading.add_concept("dc:subject", element)
        for element in subject.iterfind("subjectPlace"):
            reading.add("dcterms:spatial", reading.place(element))
        for element in subject.iterfind("subjectDate"):
            reading.add("dcterms:temporal", reading.time(element))
        for element in subject.iterfind("subjectActor"):
            actor = reading.actor(next(element.iterfind("actor"), element))
            display = reading.literals(element, "displayActor")
            # Europeana expects a concept under dc:subject, and agents under edm:hasMet.
            reading.add_texts("dc:subject", actor.labels[:1] or display)
            if actor.iris or any(actor.facts.values()):
                reading.add("edm:hasMet", actor)


def _measurements(reading: Reading, holder: Element) -> list[Literal]:
    if display := reading.literals(holder, "displayObjectMeasurements"):
        reading.mark(holder)
        return display
    found = []
    for group in holder.iterfind("objectMeasurements"):
        parts = [measurement(reading, one) for one in group.iterfind("measurementsSet")]
        text = "; ".join(f"{kind} {value} {unit}".strip() for kind, value, unit in parts if value)
        notes = [reading.concept(one).name for one in group if one.tag != "measurementsSet"]
        note = ", ".join(filter(None, notes))
        found.append(Literal(f"{text} ({note})" if text and note else text))
    return found


def measurement(reading: Reading, element: Element) -> tuple[str, str, str]:
    """Its type, value and unit."""
    reading.mark(element)
    kind, unit = (reading.concept(element.find(f"measurement{n}")).name for n in ("Type", "Unit"))
    return kind, reading.text(element, "measurementValue"), unit


def _add_repository(reading: Reading, element: Element) -> None:
    builder = reading.builder
    names = reading.literals(element, "repositoryName/legalBodyName/appellationValue")
    display = reading.literals(element, "displayRepository")
    places = [reading.place(one).name for one in element.iterfind("repositoryLocation")]
    text = ", ".join(filter(None, [*(name.text for name in (names or display)[:1]), *places]))
    text = ", ".join(dict.fromkeys(text.split(", ")))
    numbers = reading.texts(element, "workID")
    if matches("former", element.get("type", "")):
        builder.text("dcterms:provenance", ", ".join(filter(None, [text, *numbers])))
        return
    for number in numbers:
        builder.text("dc:identifier", number)
    if not builder.cho.get("edm:currentLocation"):
        builder.text("edm:currentLocation", text)
    elif text and text not in builder.cho.texts("edm:currentLocation"):
        builder.text("dc:description", f"Location: {text}")


def _add_relation(reading: Reading, element: Element) -> None:
    kind = reading.concept(element.find("relatedWorkRelType"))
    name = look_up("relations", kind.words())
    paths = ("displayRelatedWork", "relatedWork/displayObject", "relatedWork/object/objectNote")
    ids = reading.texts(element, *(f"relatedWork/object/object{n}" for n in ("ID", "WebResource")))
    link = next(filter(URL.match, ids), "")
    texts = reading.literals(element, *paths) or [Literal(i) for i in ids[:1] if not link]
    reading.builder.link(name or "dc:relation", link)
    reading.add_texts(name or "dc:relation", texts, "" if name else _label(kind.name))


def _label(kind: str) -> str:
    return "" if URL.match(kind) else kind.strip()
