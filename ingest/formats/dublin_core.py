"""Read flat records in XML: oai_dc, qualified Dublin Core in any container, and ESE."""

from collections.abc import Iterator

from muniment.ingest.draft import Draft, Repair
from muniment.ingest.formats.document import Document, Format
from muniment.ingest.formats.dublin_core_mapping import map_description
from muniment.ingest.formats.edm_xml import term_of
from muniment.ingest.xml_parsing import XML_LANG, Element, local_name, text_content
from muniment.kg import edm
from muniment.kg.findings import quoted
from muniment.kg.model import Literal, Node
from muniment.kg.namespaces import PREFIXES

_RESOURCE = f"{{{PREFIXES['rdf']}}}resource"
_FAMILY = ("dc:", "dcterms:", "ese:")
# Fields that inherit their container's namespace by mistake.
_CONTAINER_NAMESPACE = "http://www.openarchives.org/OAI/2.0/"


def _recognises(document: Document) -> bool:
    root = document.xml
    if root is None:
        return False
    names = (edm.intended(term_of(str(field.tag))) for field in root if not len(field))
    return local_name(root) == "dc" or any(name.startswith(_FAMILY) for name in names)


def _read(document: Document) -> Iterator[Draft]:
    root = document.xml
    assert root is not None
    cho = Node("_:object", edm.CHO)
    draft = Draft("", [cho])
    language = root.get(XML_LANG, "")
    qualifiers: list[str] = []
    for field in root:
        name = _name_of(field)
        attributes = dict(field.items())
        if link := attributes.pop(_RESOURCE, "").strip():
            cho.add(name, link)
        tag = attributes.pop(XML_LANG, None) or attributes.pop("lang", language)
        text = field.text or ""
        if len(field):
            text = text_content(field) if text.strip() else " ".join(map(str, field.itertext()))
            problem, action = f"{name} has elements in it.", "Only their text was kept."
            draft.repairs.append(Repair("markup", problem, action, "Give plain text."))
        if text.strip() or not link:
            cho.add(name, Literal(text, tag))
        if attributes:
            if "thumbnail" in attributes.values() and not cho.get("edm:object"):
                cho.add("edm:object", text.strip())
            qualifiers += (
                f"{name} {key.rpartition('}')[2]}={quoted(value)}"
                for key, value in attributes.items()
            )
    if qualifiers:
        problem = f"EDM has no place for these attributes: {', '.join(dict.fromkeys(qualifiers))}."
        draft.repairs.append(Repair("not-mapped", problem, "They are kept only in the source."))
    map_description(draft, document.item.key)
    yield draft


def _name_of(field: Element) -> str:
    name = term_of(str(field.tag))
    if ":" not in name or name.startswith(_CONTAINER_NAMESPACE):
        guess = f"dc:{local_name(field).lower()}"
        return guess if guess in edm.CLASSES[edm.CHO] else local_name(field)
    return edm.intended(name)


FORMAT = Format("Dublin Core and ESE", 90, _recognises, _read)
