"""The endpoint's account of itself (SPARQL 1.1 Service Description)."""

from pyoxigraph import RdfFormat, parse, serialize

from muniment.kg.graphs.names import STORE
from muniment.kg.settings import Settings
from muniment.kg.sparql.formats import GRAPH_TYPES, SOLUTIONS_TYPES
from muniment.kg.store.snapshots import store_of

_SD = "http://www.w3.org/ns/sparql-service-description#"
_COMMENT = (
    "Anybody may query. Administrators may change graphs of their own, by SPARQL Update or by "
    "the Graph Store Protocol. The default graph is the union of all other graphs."
)


def describe_service(settings: Settings, media_type: str) -> bytes:
    iris = {f.iri for f in SOLUTIONS_TYPES.values()} | {f.iri for f in GRAPH_TYPES.values()}
    formats = [f"<{iri}>" for iri in sorted(iris)]
    inputs = sorted({f"<{syntax.iri}>" for syntax in GRAPH_TYPES.values()})
    federation = (
        ", sd:BasicFederatedQuery" if settings.service_hosts and not store_of(settings) else ""
    )
    turtle = f"""
        PREFIX sd: <{_SD}>
        PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
        <{settings.base_url}/sparql> a sd:Service ;
            sd:endpoint <{settings.base_url}/sparql> ;
            sd:supportedLanguage sd:SPARQL11Query, sd:SPARQL11Update ;
            sd:inputFormat {", ".join(inputs)} ;
            rdfs:comment "{_COMMENT}"@en ;
            rdfs:seeAlso <{settings.base_url}{STORE}> ;
            sd:resultFormat {", ".join(formats)} ;
            sd:feature sd:UnionDefaultGraph {federation} .
    """
    triples = parse(turtle, RdfFormat.TURTLE)
    return serialize(triples, format=GRAPH_TYPES[media_type], prefixes={"sd": _SD}) or b""
