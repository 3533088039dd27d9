"""The script that people write today: Sickle, rdflib, pySHACL and pyoxigraph, record by record.

It is treated fairly: the shapes are parsed once, and its imports are not timed.
"""

import time
from itertools import islice
from pathlib import Path

import pyoxigraph
import pyshacl
from rdflib import DC, RDF, SH, Graph, Literal, Namespace, URIRef
from sickle import Sickle
from tate import DEFAULTS

from muniment.kg.validation import shapes_text

EDM = Namespace("http://www.europeana.eu/schemas/edm/")
ORE = Namespace("http://www.openarchives.org/ore/terms/")


def records_per_second(url: str, folder: Path, count: int, files: list[str]) -> tuple[float, int]:
    """The rate over the first `count` records, and how many of them are valid."""
    shapes = Graph().parse(data=shapes_text(*files), format="turtle")
    store = pyoxigraph.Store(folder)
    name = pyoxigraph.NamedNode("http://localhost:8000/graph/dataset/tate")
    valid = 0
    started = time.perf_counter()
    for record in islice(Sickle(url).ListRecords(metadataPrefix="oai_dc"), count):
        graph = _as_edm(record.header.identifier, record.metadata)
        _, report, _ = pyshacl.validate(graph, shacl_graph=shapes)
        valid += not any(
            report.value(result, SH.resultSeverity) == SH.Violation
            for result in report.objects(None, SH.result)
        )
        store.load(graph.serialize(format="nt"), pyoxigraph.RdfFormat.N_TRIPLES, to_graph=name)
    store.flush()
    return count / (time.perf_counter() - started), valid


def _as_edm(identifier: str, fields: dict[str, list[str]]) -> Graph:
    graph = Graph()
    item = URIRef(f"http://localhost:8000/item/tate/{identifier}")
    aggregation = URIRef(f"{item}#aggregation")
    graph.add((item, RDF.type, EDM.ProvidedCHO))
    graph.add((item, EDM.type, Literal(DEFAULTS["type"])))
    for name, values in fields.items():
        for value in values:
            graph.add((item, DC[name], Literal(value)))
    graph.add((aggregation, RDF.type, ORE.Aggregation))
    graph.add((aggregation, EDM.aggregatedCHO, item))
    graph.add((aggregation, EDM.rights, URIRef(DEFAULTS["rights"])))
    graph.add((aggregation, EDM.dataProvider, Literal(DEFAULTS["data-provider"])))
    graph.add((aggregation, EDM.provider, Literal(DEFAULTS["provider"])))
    for link in (value for value in fields["identifier"] if value.startswith("http")):
        role = EDM.isShownBy if link.endswith(".jpg") else EDM.isShownAt
        graph.add((aggregation, role, URIRef(link.replace(" ", "%20"))))
    return graph
