"""Read EDM in XML, which often is not legal RDF/XML.

Europeana takes a narrow subset of RDF/XML and drops classes and properties it does not know.
So a fault counts as refused only where it is on a class and a property of EDM.
"""

from collections.abc import Iterator
from functools import lru_cache
from urllib.parse import urljoin

from muniment.ingest.draft import Draft, Repair
from muniment.ingest.formats.document import Document, Format
from muniment.ingest.formats.grouping import Graph, into_records
from muniment.ingest.xml_parsing import XML_LANG, Element, local_name, loose_text, text_content
from muniment.kg import edm
from muniment.kg.findings import quoted
from muniment.kg.model import Literal, Node, Value
from muniment.kg.namespaces import PREFIXES, shorten

_RDF = f"{{{PREFIXES['rdf']}}}"
_RESOURCE, _ABOUT = f"{_RDF}resource", f"{_RDF}about"
_CONTAINERS = ("rdf:Bag", "rdf:Seq", "rdf:Alt")
_HOUSEKEEPING = ("{http://www.w3.org/XML/1998/", "{http://www.w3.org/2001/XMLSchema-instance}")
_ENRICHMENT_NOTES = ("edm:wasGeneratedBy", "edm:confidenceLevel")
_NO_PROPERTIES: dict[str, edm.Property] = {}


@lru_cache(maxsize=4096)
def term_of(tag: str) -> str:
    """The prefixed name or IRI of an element or attribute; just its name if it has no namespace."""
    return shorten(tag[1:].replace("}", "", 1)) if tag[0] == "{" else tag


def _recognises(document: Document) -> bool:
    root = document.xml
    return root is not None and (local_name(root) == "RDF" or _is_edm_class(root))


def _read(document: Document) -> Iterator[Draft]:
    root = document.xml
    assert root is not None
    reader = _Reader()
    for element in root if local_name(root) == "RDF" else [root]:
        reader.node(element, root.get(XML_LANG, ""))
    if root.tag != f"{_RDF}RDF":
        problem = "The root element is not rdf:RDF in the RDF namespace."
        action, advice = "It was read all the same.", "Wrap the record in rdf:RDF."
        document.repairs.append(Repair("rdf-xml", problem, action, advice, refused=True))
    elif loose := loose_text(root):
        problem, advice = f"rdf:RDF has loose text: {quoted(loose)}.", "Put it in a property."
        document.repairs.append(Repair("rdf-xml", problem, "It was left out.", advice, lossy=True))
    return into_records(reader.graph, document)


def _is_edm_class(element: Element) -> bool:
    return edm.intended(term_of(str(element.tag))) in edm.ALL_CLASSES


def _is_node(element: Element) -> bool:
    """Whether an element inside a property is a resource, as opposed to markup in its text."""
    return str(element.tag)[0] == "{" and (
        local_name(element)[0].isupper() or _ABOUT in element.attrib
    )


class _Reader:
    def __init__(self) -> None:
        self.graph = Graph()

    def node(self, element: Element, language: str, *, described: bool = False) -> Node:
        """With `described`, the element is a property that holds a blank node's properties."""
        kind = "" if described else term_of(str(element.tag))
        node = Node(self._id_of(element), "" if kind == "rdf:Description" else kind)
        self.graph.nodes.append(node)
        if node.kind in edm.ALL_CLASSES and not element.get(_ABOUT):
            action = (
                "It was given an id of its own." if node.id[:2] == "_:" else "Its id was found."
            )
            self._fault(node, "", f"{kind} has no rdf:about.", action, "Give it one.")
        language = element.get(XML_LANG, language)
        for attribute, text in element.items():
            if not attribute.startswith((_RDF, *_HOUSEKEEPING)) and attribute != "about":
                self._attribute_of_node(node, term_of(attribute), Literal(text, language))
        if element.get(f"{_RDF}type"):
            node.add("rdf:type", element.attrib[f"{_RDF}type"])
        if loose := loose_text(element):
            problem = f"{kind or 'A resource'} has loose text: {quoted(loose)}."
            self._fault(node, "", problem, "It was left out.", "Put it in a property.", lossy=True)
        for child in element:
            self._child(node, child, language)
        self._note_repeats(node)
        if kind == "rdf:Description" and {"ProvidedCHO", "Aggregation"} & {
            iri.rpartition("/")[2] for iri in node.links("rdf:type")
        }:
            problem = "The object or its aggregation is written as an rdf:Description."
            advice = "Use the elements edm:ProvidedCHO and ore:Aggregation."
            self.graph.note(
                node, Repair("rdf-xml", problem, "It was read by its type.", advice, True)
            )
        return node

    def _child(self, node: Node, child: Element, language: str) -> None:
        name = term_of(str(child.tag))
        if name in edm.ALL_CLASSES or (not node.kind and len(child) and _is_misplaced(child)):
            inner = self.node(child, language)
            problem = f"{name} is wrapped in {node.kind or 'rdf:Description'}."
            self._fault(inner, "", problem, "It was taken out.", "Put it directly under rdf:RDF.")
            return
        for value in self._values(node, name, child, language):
            node.add(name, value)

    def _values(self, node: Node, name: str, element: Element, language: str) -> list[Value]:
        attributes = dict(element.items())
        if not attributes and not len(element):
            return [Literal(element.text or "", language)]
        own_language = attributes.pop(XML_LANG, None)
        if own_language == "":
            self._fault(
                node, name, f"{name} has an empty xml:lang.", "It was ignored.", "Remove it."
            )
        if "lang" in attributes:
            own_language = own_language or attributes["lang"]
            del attributes["lang"]
            self._fault(
                node, name, f"{name} has lang=.", "It was read as xml:lang.", "Write xml:lang=."
            )
        language = language if own_language is None else own_language
        link = self._link(node, name, element, attributes)
        datatype = attributes.pop(f"{_RDF}datatype", "")
        parse_type = attributes.pop(f"{_RDF}parseType", "")
        self._leave_out(node, name, attributes)
        takes = self._takes(node, name)
        if datatype == PREFIXES["xsd"] + "string" and takes == edm.Takes.EITHER:
            self._fault(node, name, f"{name} has rdf:datatype.", "It was ignored.", "Remove it.")
        if len(element) and parse_type != "Literal":
            if parse_type == "Resource":
                inner = self.node(element, language, described=True)
                self._nested(node, name)
                return [inner.id]
            if all(map(_is_node, element)) and not loose_text(element):
                self._nested(node, name)
                inside = [v for child in element for v in self._inner(node, name, child, language)]
                return [link, *inside] if link and link not in inside else inside
        if len(element):
            problem = f"{name} has elements in its text."
            self._fault(node, name, problem, "Only the text was kept.", "Give plain text.")
        plain = datatype in ("", PREFIXES["xsd"] + "string")
        text = text_content(element)
        literal = Literal(text, language) if plain else Literal(text, datatype=datatype)
        if link is None:
            return [literal]
        if own_language and takes == edm.Takes.LINK:
            self._fault(
                node, name, f"The link {name} has xml:lang.", "It was ignored.", "Remove it."
            )
        return self._link_and_text(node, name, link, literal)

    def _link(self, node: Node, name: str, element: Element, rest: dict[str, str]) -> str | None:
        if _RESOURCE in rest:
            return self._resolve(element, rest.pop(_RESOURCE))
        if f"{_RDF}nodeID" in rest:
            return "_:" + rest.pop(f"{_RDF}nodeID")
        for slip in ("resource", _ABOUT):
            if slip in rest:
                problem = f"{name} has {term_of(slip)}= for its link."
                self._fault(node, name, problem, "It was read as the link.", "Write rdf:resource=.")
                return self._resolve(element, rest.pop(slip))
        return None

    def _link_and_text(self, node: Node, name: str, link: str, literal: Literal) -> list[Value]:
        text = literal.text.strip()
        if not link.strip():
            problem = f"{name} has an empty rdf:resource."
            self._fault(node, name, problem, "It was left out.", "Give a link or remove it.")
            return [literal] if text else []
        if not text:
            return [link]
        problem = f"{name} has both rdf:resource and the text {quoted(text)}."
        rule = edm.ALL_CLASSES.get(node.kind, _NO_PROPERTIES).get(name)
        if rule and (rule.single or rule.takes == edm.Takes.LINK):
            self._fault(node, name, problem, "The link was kept.", "Keep one.", lossy=text != link)
            return [link]
        self._fault(node, name, problem, "Both were kept.", "Give each its own element.")
        return [link, literal]

    def _inner(self, node: Node, name: str, element: Element, language: str) -> list[Value]:
        if term_of(str(element.tag)) in _CONTAINERS:
            return [v for member in element for v in self._values(node, name, member, language)]
        return [self.node(element, language).id]

    def _nested(self, node: Node, name: str) -> None:
        advice = "Put it directly under rdf:RDF and link to it with rdf:resource."
        self._fault(node, name, f"{name} has a resource nested in it.", "It was taken out.", advice)

    def _id_of(self, element: Element) -> str:
        for attribute in (_ABOUT, "about", _RESOURCE):
            if element.get(attribute, "").strip():
                return self._resolve(element, element.attrib[attribute])
        if element.get(f"{_RDF}ID"):
            return self._resolve(element, "#" + element.attrib[f"{_RDF}ID"])
        return "_:" + element.get(f"{_RDF}nodeID", f" {len(self.graph.nodes)}")

    def _resolve(self, element: Element, reference: str) -> str:
        if "://" not in reference and reference.strip() and element.base:
            return urljoin(element.base, reference)
        return reference

    def _attribute_of_node(self, node: Node, name: str, value: Literal) -> None:
        if ":" in name:
            node.add(name, value)
            problem = f"{name} is an attribute of {node.kind or 'rdf:Description'}."
            self._fault(node, "", problem, "It was read as a property.", "Make it an element.")
        elif name != "resource":
            self._leave_out(node, "", {name: value.text})

    def _leave_out(self, node: Node, name: str, attributes: dict[str, str]) -> None:
        for attribute, text in attributes.items():
            term = term_of(attribute)
            problem = f"{name or node.kind} has the attribute {term}={quoted(text)}."
            action = "RDF has no place for it, so it is kept only in the source."
            if term in _ENRICHMENT_NOTES:
                self.graph.note(node, Repair("not-mapped", problem, action))
            elif not attribute.startswith(_HOUSEKEEPING):
                self._fault(node, name, problem, action, "Remove it.", lossy=True)

    def _note_repeats(self, node: Node) -> None:
        """RDF takes two equal values for one. Europeana counts elements."""
        table = edm.ALL_CLASSES.get(node.kind, _NO_PROPERTIES)
        for name, values in node.properties.items():
            if len(values) > 1 and name in table and table[name].single and len(set(values)) == 1:
                self._fault(node, name, f"{name} is given twice.", "One was kept.", "Keep one.")

    @staticmethod
    def _takes(node: Node, name: str) -> edm.Takes | None:
        rule = edm.ALL_CLASSES.get(node.kind, _NO_PROPERTIES).get(name)
        return rule.takes if rule else None

    def _fault(
        self, node: Node, name: str, problem: str, action: str, advice: str, lossy: bool = False
    ) -> None:
        refused = node.kind in edm.ALL_CLASSES and (not name or name in edm.ALL_CLASSES[node.kind])
        self.graph.note(node, Repair("rdf-xml", problem, action, advice, refused, lossy))


def _is_misplaced(element: Element) -> bool:
    """A resource where a property should be: named like a class, and holding properties."""
    return _is_node(element) and not any(map(_is_node, element))


FORMAT = Format("EDM in XML", 10, _recognises, _read)
