"""LIDO's administrative part: the provider, the record's page, media files and rights."""

from muniment.ingest.formats import object_types
from muniment.ingest.formats.lido.description import measurement
from muniment.ingest.formats.lido.values import Reading, matches
from muniment.ingest.formats.stated_rights import statement_of
from muniment.ingest.xml_parsing import Element
from muniment.kg import edm
from muniment.kg.model import Literal, Node, Value

_NAME = "legalBodyName/appellationValue"


def add_administration(reading: Reading) -> None:
    root, builder = reading.root, reading.builder
    sources = sorted(
        root.iterfind(".//recordWrap/recordSource"),
        key=lambda source: source.get("type") != "europeana:dataProvider",
    )
    names = list(dict.fromkeys(filter(None, (reading.text(one, _NAME) for one in sources))))
    names = names or reading.texts(root, f".//repositoryName/{_NAME}")[:1]
    for position, name in enumerate(names):
        builder.text("edm:intermediateProvider" if position else "edm:dataProvider", name)
    for position, page in enumerate(reading.texts(root, ".//recordInfoSet/recordInfoLink")):
        builder.text("dc:identifier" if position else "edm:isShownAt", page)
    numbers = reading.literals(root, ".//recordWrap/recordID")
    if not builder.cho.get("dc:identifier"):
        reading.add_texts("dc:identifier", (Literal(number.text) for number in numbers))
    reading.add_texts("dc:rights", reading.rights(root.iterfind(".//rightsWorkSet")))
    for element in sorted(root.iterfind(".//resourceWrap/resourceSet"), key=_sort_order):
        _add_resource(reading, element)
    if not builder.cho.get("edm:type"):
        builder.text("edm:type", _type_of_object(reading))


def _sort_order(element: Element) -> float:
    order = element.get("sortorder", "")
    return int(order) if order.isdecimal() and len(order) < 10 else float("inf")


def _add_resource(reading: Reading, element: Element) -> None:
    """One resourceSet is one view, in several sizes. The best for the web stands for it."""
    builder, cho = reading.builder, reading.builder.cho
    files = [
        (url, version)
        for version in element.iterfind("resourceRepresentation")
        if (url := reading.text(version, "linkResource"))
    ]
    files.sort(key=lambda file: _rank(file[1]))
    if not files:
        return
    url, version = files[0]
    said = reading.rights(element.iterfind("rightsResource"))
    statement = statement_of(text.text for text in said)
    is_media = object_types.of_file(url) == "IMAGE" or not matches("no_media", _kind(version))
    is_main = is_media and not cho.get("edm:isShownBy")
    builder.link("edm:isShownBy" if is_main else "edm:hasView", url)
    if is_main:
        builder.link("edm:rights", statement)
        cho.set("edm:type", cho.get("edm:type") or _type_of_file(reading, element, url, version))
    small = (address for address, one in files if matches("thumbnail", _kind(one)))
    thumbnail = "" if cho.get("edm:object") else next(small, "")
    builder.link("edm:object", thumbnail)
    resource = builder.node(edm.WEB_RESOURCE, url)
    _describe(reading, element, resource)
    for address, one in files:
        node = builder.node(edm.WEB_RESOURCE, address)
        if address not in (url, thumbnail):
            resource.add("dcterms:isFormatOf", address)
        _describe_file(reading, one, node)
        node.set("edm:rights", [statement] if statement else [])
        node.set("dc:rights", [text for text in said if text.text != statement])


def _kind(version: Element) -> str:
    formats = (link.get("formatResource", "") for link in version.iterfind("linkResource"))
    return " ".join([version.get("type", ""), *formats]).replace("svg+xml", "svg")


def _rank(version: Element) -> tuple[bool, ...]:
    return tuple(matches(name, _kind(version)) for name in ("no_media", "thumbnail", "master"))


def _describe(reading: Reading, element: Element, resource: Node) -> None:
    views = [reading.concept(one).labels[:1] for one in element.iterfind("resourcePerspective")]
    notes = [*reading.literals(element, "resourceDescription"), *(one for v in views for one in v)]
    resource.set("dc:description", [*notes])
    resource.set("dc:source", [*reading.literals(element, f"resourceSource/{_NAME}")])
    resource.set("dc:type", [*reading.concept(element.find("resourceType")).labels])
    times = (reading.time(one).name for one in element.iterfind("resourceDateTaken"))
    resource.set("dcterms:created", [Literal(time) for time in times if time])


def _describe_file(reading: Reading, version: Element, node: Node) -> None:
    formats = (link.get("formatResource", "").strip() for link in version.iterfind("linkResource"))
    node.set("dc:format", [Literal(text) for text in formats if text])
    for element in version.iterfind("resourceMeasurementsSet"):
        kind, value, unit = measurement(reading, element)
        if kind.lower() in ("width", "height") and value.isdecimal() and unit.lower()[:1] == "p":
            node.set(f"ebucore:{kind.lower()}", [Literal(value)])
        elif value:
            node.add("dcterms:extent", Literal(f"{kind} {value} {unit}".strip()))


def _type_of_file(reading: Reading, element: Element, url: str, version: Element) -> list[Value]:
    labels = reading.concept(element.find("resourceType")).labels
    formats = [Literal(word) for word in _kind(version).split()]
    file = Node(url, properties={"dc:type": [*labels], "dc:format": [*formats]})
    kind = object_types.work_out(file, [url])
    return [Literal(kind)] if kind else []


def _type_of_object(reading: Reading) -> str:
    """Museums show objects by photographs, unless the work's type says otherwise."""
    concepts = map(reading.concept, reading.root.iterfind(".//objectWorkType"))
    kinds = (object_types.of_words(label.text) for one in concepts for label in one.labels)
    return next(filter(None, kinds), "IMAGE")
