"""Write the lines of administrators' graphs, as part of a document that may have records too."""

import json
import re
from itertools import groupby
from operator import attrgetter
from xml.sax.saxutils import escape, quoteattr

from pyoxigraph import BlankNode, Literal, NamedNode, Quad, RdfFormat, Triple, serialize

from muniment.kg.errors import FormatError
from muniment.kg.graphs.lines import parsed
from muniment.kg.namespaces import PREFIXES, shorten
from muniment.kg.serialise import rdf_xml

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_DECLARATIONS = re.compile(r"\A(@prefix .*\n)+")
_STRING = "http://www.w3.org/2001/XMLSchema#string"


def body(lines: list[str], syntax: str, base_url: str) -> str:
    """For trig, turtle, jsonld and rdfxml. The lines are of one graph."""
    found = list(parsed(lines, base_url))
    if syntax == "trig":
        return _serialised(found, RdfFormat.TRIG)
    if syntax == "turtle":
        return _serialised([quad.triple for quad in found], RdfFormat.TURTLE)
    subjects = groupby(found, attrgetter("subject"))
    if syntax == "jsonld":
        return ",".join(_json_node(subject, list(its)) for subject, its in subjects)
    return "".join(
        f"  <rdf:Description {_xml_reference(subject, 'about')}>\n"
        f"{''.join(map(_xml_property, its))}  </rdf:Description>\n"
        for subject, its in subjects
    )


def _serialised(statements: list[Quad] | list[Triple], syntax: RdfFormat) -> str:
    text = (serialize(statements, format=syntax, prefixes=PREFIXES) or b"").decode()
    # The document's head has declared them.
    return _DECLARATIONS.sub("", text)


def _json_node(subject: object, its: list[Quad]) -> str:
    values: dict[str, list[dict[str, str]]] = {}
    for quad in its:
        values.setdefault(quad.predicate.value, []).append(_json_value(quad.object))
    # Without the document's context, whose prefixes could be taken for these IRIs' schemes.
    node = {"@context": None, **_json_value(subject), **values}
    return "\n" + json.dumps(node, ensure_ascii=False)


def _json_value(term: object) -> dict[str, str]:
    if not isinstance(term, Literal):
        return {"@id": term.value if isinstance(term, NamedNode) else str(term)}
    if term.language:
        return {"@value": term.value, "@language": term.language}
    typed = {} if term.datatype.value == _STRING else {"@type": term.datatype.value}
    return {"@value": term.value, **typed}


def _xml_reference(term: object, attribute: str) -> str:
    if isinstance(term, BlankNode):
        return f'rdf:nodeID="b{term.value}"'
    assert isinstance(term, NamedNode)
    return f"rdf:{attribute}={quoteattr(term.value)}"


def _xml_property(quad: Quad) -> str:
    name, value = shorten(quad.predicate.value), quad.object
    if not rdf_xml.can_write(name) or (isinstance(value, Literal) and _NOT_XML.search(value.value)):
        raise FormatError(
            f"RDF/XML cannot express the statement {str(quad)[:300]}. Ask for Turtle or N-Quads."
        )
    tag, attributes = rdf_xml.element(name)
    if not isinstance(value, Literal):
        return f"    <{tag}{attributes} {_xml_reference(value, 'resource')}/>\n"
    if value.language:
        attributes += f' xml:lang="{value.language}"'
    elif value.datatype.value != _STRING:
        attributes += f" rdf:datatype={quoteattr(value.datatype.value)}"
    text = escape(value.value).replace("\r", "&#13;")
    return f"    <{tag}{attributes}>{text}</{tag}>\n"
