"""Read flat records in XML: oai_dc, qualified Dublin Core in any container, and ESE."""

from collections.abc import Iterator
from functools import lru_cache

from muniment.ingest.draft import Draft, Repair
from muniment.ingest.formats.document import Document, Format
from muniment.ingest.formats.dublin_core_mapping import map_description
from muniment.ingest.formats.edm_xml import term_of
from muniment.ingest.xml_parsing import XML_LANG, Element, local_name, loose_text, text_content
from muniment.kg import edm
from muniment.kg.findings import quoted
from muniment.kg.model import Literal, Node
from muniment.kg.namespaces import PREFIXES

_RESOURCE = f"{{{PREFIXES['rdf']}}}resource"
_ABOUT = f"{{{PREFIXES['rdf']}}}about"
_XSI = "{http://www.w3.org/2001/XMLSchema-instance}"
_FAMILY = ("dc:", "dcterms:", "ese:")
# Fields that inherit their container's namespace by mistake.
_CONTAINER_NAMESPACE = "http://www.openarchives.org/OAI/2.0/"


def _recognises(document: Document) -> bool:
    if document.xml is None:
        return False
    root = _container(document.xml)
    names = (edm.intended(term_of(str(field.tag))) for field in root if not len(field))
    return local_name(root) == "dc" or any(name.startswith(_FAMILY) for name in names)


def _read(document: Document) -> Iterator[Draft]:
    assert document.xml is not None
    root = _container(document.xml)
    cho = Node("_:object", edm.CHO)
    draft = Draft(root.get(_ABOUT, "").strip(), [cho])
    if loose := loose_text(root):
        problem = f"The record has text outside its fields: {quoted(loose)}."
        action, advice = "It is kept only in the source.", "Put it in a field."
        draft.repairs.append(Repair("not-mapped", problem, action, advice, lossy=True))
    language = root.get(XML_LANG, "")
    qualifiers = [
        _qualifier(local_name(root), key, value)
        for key, value in root.items()
        if not key.startswith((_XSI, XML_LANG, _ABOUT))
    ]
    for field in root:
        name = _name_of(str(field.tag))
        if not field.attrib and not len(field):
            cho.add(name, Literal(field.text or "", language))
            continue
        attributes = dict(field.items())
        if link := attributes.pop(_RESOURCE, "").strip():
            cho.add(name, link)
        tag = attributes.pop(XML_LANG, None) or attributes.pop("lang", language)
        text = field.text or ""
        if len(field):
            text = text_content(field) if loose_text(field) else _parts_of(field)
            problem, action = f"{name} has elements in it.", "Only their text was kept."
            draft.repairs.append(Repair("markup", problem, action, "Give plain text."))
        if text.strip() or not link:
            cho.add(name, Literal(text, tag))
        if attributes:
            if "thumbnail" in attributes.values() and not cho.get("edm:object"):
                cho.add("edm:object", text.strip())
            qualifiers += (_qualifier(name, key, value) for key, value in attributes.items())
    if qualifiers:
        problem = f"EDM has no place for these attributes: {', '.join(dict.fromkeys(qualifiers))}."
        draft.repairs.append(Repair("not-mapped", problem, "They are kept only in the source."))
    map_description(draft, document.item.key)
    yield draft


def _container(root: Element) -> Element:
    """The element that holds the fields, inside any wrappers that hold nothing else."""
    while len(root) == 1 and len(root[0]) > 1 and not (loose_text(root) or loose_text(root[0])):
        root = root[0]
    return root


def _parts_of(field: Element) -> str:
    return " ".join(word for part in field.itertext() for word in str(part).split())


def _qualifier(element: str, attribute: str, value: str) -> str:
    return f"{element} {attribute.rpartition('}')[2]}={quoted(value)}"


@lru_cache(maxsize=1024)
def _name_of(tag: str) -> str:
    name, local = term_of(tag), tag.rpartition("}")[2]
    if ":" not in name or name.startswith(_CONTAINER_NAMESPACE):
        guess = f"dc:{local.lower()}"
        return guess if guess in edm.CLASSES[edm.CHO] else local
    return edm.intended(name)


FORMAT = Format("Dublin Core and ESE", 90, _recognises, _read)
