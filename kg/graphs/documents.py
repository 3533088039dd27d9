"""Read the RDF that is uploaded or loaded. It runs in a worker, as a parser can be crashed."""

import codecs
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lxml import etree
from pyoxigraph import DefaultGraph, NamedNode, RdfFormat, parse

from muniment.kg.errors import FormatError
from muniment.kg.graphs.edits import Edit
from muniment.kg.graphs.lines import line_of
from muniment.kg.graphs.names import absolute
from muniment.kg.json_nesting import refuse_deep_nesting
from muniment.kg.sparql.formats import GRAPH_TYPES

_PLAIN_XML = re.compile(rb"""\s*(<\?xml(?![^>]*encoding\s*=\s*["'](?!utf-8))|<\w[^\0])""", re.I)


class Document(NamedTuple):
    # For messages.
    name: str
    media_type: str
    data: bytes
    base_iri: str


def media_type_for(declared: str, filename: str) -> str | None:
    """The declared type, or the extension's where that says little, as servers' often do."""
    media_type = declared.partition(";")[0].strip().lower()
    if media_type in GRAPH_TYPES and media_type != "text/plain":
        return media_type
    extension = filename.rpartition(".")[2].lower()
    syntax = RdfFormat.from_extension("rdf" if extension == "owl" else extension)
    by_name = next((known for known, its in GRAPH_TYPES.items() if its == syntax), None)
    return by_name or (media_type if media_type in GRAPH_TYPES else None)


def as_edit(documents: Sequence[Document], graph: str, base_url: str) -> Edit:
    edit = Edit()
    for document in documents:
        edit.add(read(document, graph, base_url))
    return edit


def read(document: Document, graph: str, base_url: str) -> Iterator[str]:
    syntax, data = GRAPH_TYPES[document.media_type], document.data.removeprefix(codecs.BOM_UTF8)
    if not data.strip():
        return
    accepted = (DefaultGraph(), NamedNode(absolute(graph, base_url)))
    try:
        data = _plain_xml(data) if syntax == RdfFormat.RDF_XML else _as_utf8(data)
        if syntax == RdfFormat.JSON_LD:
            refuse_deep_nesting(data)
        for quad in parse(data, syntax, base_iri=document.base_iri, rename_blank_nodes=True):
            if quad.graph_name not in accepted:
                raise FormatError(
                    f"{document.name} has statements for another graph, {quad.graph_name}. "
                    "Send each graph on its own."
                )
            yield line_of(quad, graph, base_url)
    except (SyntaxError, ValueError) as error:
        cause, advice = str(getattr(error, "msg", error))[:300], "Correct it, or its Content-Type"
        if "LoadDocumentCallback" in cause:
            cause, advice = "it names a remote context", "None is fetched: put it in the document"
        raise FormatError(
            f"{document.name} cannot be read as {syntax.name}: {cause}. {advice}."
        ) from error


def _as_utf8(data: bytes) -> bytes:
    is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return data.decode("utf-16").encode() if is_wide else data


class _Discard:
    def close(self) -> None:
        pass


def _plain_xml(data: bytes) -> bytes:
    """As UTF-8 without entities, which libxml2 expands within bounds and never fetches.

    The store's parser has no such bounds, and takes a document that is cut short for a whole one.
    """
    if _PLAIN_XML.match(data) and b"<!DOCTYPE" not in data and b"<!doctype" not in data:
        etree.fromstring(data, etree.XMLParser(target=_Discard()))  # type: ignore[call-overload]
        return data
    parser = etree.XMLParser(resolve_entities="internal", no_network=True, load_dtd=False)
    return etree.tostring(etree.fromstring(data, parser), encoding="utf-8")
