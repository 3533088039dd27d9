"""The endpoint's account of itself (SPARQL 1.1 Service Description)."""

from pyoxigraph import RdfFormat, parse, serialize

from muniment.kg.settings import Settings
from muniment.kg.sparql.formats import GRAPH_TYPES, SOLUTIONS_TYPES

_SD = "http://www.w3.org/ns/sparql-service-description#"


def describe_service(settings: Settings, media_type: str) -> bytes:
    iris = {f.iri for f in SOLUTIONS_TYPES.values()} | {f.iri for f in GRAPH_TYPES.values()}
    formats = [f"<{iri}>" for iri in sorted(iris)]
    federation = ", sd:BasicFederatedQuery" if settings.service_hosts else ""
    turtle = f"""
        PREFIX sd: <{_SD}>
        <{settings.base_url}/sparql> a sd:Service ;
            sd:endpoint <{settings.base_url}/sparql> ;
            sd:supportedLanguage sd:SPARQL11Query ;
            sd:resultFormat {", ".join(formats)} ;
            sd:feature sd:UnionDefaultGraph {federation} .
    """
    triples = parse(turtle, RdfFormat.TURTLE)
    return serialize(triples, format=GRAPH_TYPES[media_type], prefixes={"sd": _SD}) or b""
