"""Prefixes. In code, classes and properties go by their prefixed names, such as "dc:title"."""

import re
from functools import lru_cache

PREFIXES = {
    "cc": "http://creativecommons.org/ns#",
    "dc": "http://purl.org/dc/elements/1.1/",
    "dcat": "http://www.w3.org/ns/dcat#",
    "dcterms": "http://purl.org/dc/terms/",
    "doap": "http://usefulinc.com/ns/doap#",
    "dqv": "http://www.w3.org/ns/dqv#",
    "ebucore": "http://www.ebu.ch/metadata/ontologies/ebucore/ebucore#",
    "edm": "http://www.europeana.eu/schemas/edm/",
    "ese": "http://www.europeana.eu/schemas/ese/",
    "foaf": "http://xmlns.com/foaf/0.1/",
    "marcrel": "http://id.loc.gov/vocabulary/relators/",
    "oa": "http://www.w3.org/ns/oa#",
    "odrl": "http://www.w3.org/ns/odrl/2/",
    "ore": "http://www.openarchives.org/ore/terms/",
    "owl": "http://www.w3.org/2002/07/owl#",
    "prov": "http://www.w3.org/ns/prov#",
    "rdaGr2": "http://rdvocab.info/ElementsGr2/",
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "schema": "https://schema.org/",
    "skos": "http://www.w3.org/2004/02/skos/core#",
    "svcs": "http://rdfs.org/sioc/services#",
    "void": "http://rdfs.org/ns/void#",
    "wgs84_pos": "http://www.w3.org/2003/01/geo/wgs84_pos#",
    "xsd": "http://www.w3.org/2001/XMLSchema#",
}
_BY_NAMESPACE = {namespace: prefix for prefix, namespace in PREFIXES.items()}
_LOCAL_NAME = re.compile(r"(.*[/#])([A-Za-z][A-Za-z0-9_]*)")


@lru_cache(maxsize=4096)
def expand(name: str) -> str:
    prefix, _, local = name.partition(":")
    return PREFIXES[prefix] + local if prefix in PREFIXES else name


@lru_cache(maxsize=4096)
def shorten(iri: str) -> str:
    """The prefixed name, or the IRI itself if its namespace has no prefix."""
    match = _LOCAL_NAME.fullmatch(iri)
    if match and match[1] in _BY_NAMESPACE:
        return f"{_BY_NAMESPACE[match[1]]}:{match[2]}"
    return iri
