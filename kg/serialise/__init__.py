"""Write records from the journal's quads, in any RDF syntax."""

import json
from collections.abc import Iterable, Iterator
from itertools import groupby

from pydantic_core import to_json

from muniment.kg import iris, quads
from muniment.kg.errors import UsageError
from muniment.kg.graphs.names import is_administrators_line
from muniment.kg.serialise import any_graph, json_ld, rdf_xml, turtle
from muniment.kg.serialise.repeats import without_repeats

TRIPLE_SYNTAXES = ("ntriples", "turtle", "rdfxml", "jsonld")
SYNTAXES = ("nquads", "trig", *TRIPLE_SYNTAXES)


def write_one(lines: list[str], syntax: str, base_url: str) -> str:
    """A document about one thing, which the first line has for its subject."""
    if syntax == "jsonld":
        tree = json_ld.frame(quads.to_nodes(lines, base_url))
        # The same text as json.dumps gives, which indents in Python and takes ten times as long.
        return to_json({"@context": base_url + iris.CONTEXT} | tree, indent=1).decode()
    if syntax == "turtle":
        body = turtle.body(quads.to_nodes(lines, base_url))
        return turtle.prefixes(used_in=body) + body
    return "".join(write_many([lines], syntax, base_url))


def write_many(records: Iterable[list[str]], syntax: str, base_url: str) -> Iterator[str]:
    """One document, in pieces. If `records` fails, the document is closed before the error."""
    if syntax not in SYNTAXES:
        raise UsageError(f"{syntax!r} is no RDF syntax that we write. Use {', '.join(SYNTAXES)}.")
    head, tail = {
        "jsonld": (f'{{"@context": {json.dumps(json_ld.context())},\n"@graph": [', "\n]}\n"),
        "rdfxml": (rdf_xml.HEAD, rdf_xml.TAIL),
        "turtle": (turtle.prefixes(), ""),
        "trig": (turtle.prefixes(), ""),
    }.get(syntax, ("", ""))
    started = False
    try:
        # A JSON-LD record is whole in itself. Elsewhere, what records share is written once.
        for lines in records if syntax == "jsonld" else without_repeats(records):
            separator = "," if syntax == "jsonld" else ""
            yield (separator if started else head) + _body(lines, syntax, base_url)
            started = True
    except Exception:
        if started:
            yield tail
        raise
    yield tail if started else head + tail


def _body(lines: list[str], syntax: str, base_url: str) -> str:
    if syntax == "nquads":
        return quads.with_base("".join(f"{line}\n" for line in lines), base_url)
    if syntax == "ntriples":
        return quads.with_base(
            "".join(f"{line[: line.rindex('<')]}.\n" for line in lines), base_url
        )
    if lines and is_administrators_line(lines[0]):
        return any_graph.body(lines, syntax, base_url)
    if syntax == "trig":
        return "".join(
            f"\n<{base_url}{graph}> {{{turtle.body(quads.to_nodes(group, base_url))}}}\n"
            for graph, group in groupby(lines, quads.graph_of)
        )
    nodes = quads.to_nodes(lines, base_url)
    if syntax == "jsonld":
        return "\n" + json.dumps(json_ld.frame(nodes), ensure_ascii=False)
    return turtle.body(nodes) if syntax == "turtle" else rdf_xml.body(nodes)
