"""The IRIs we mint. They are kept relative to the base URL, and so begin with a slash."""

import hashlib
import re

from muniment.kg.errors import UsageError

ENTITIES_GRAPH = "/graph/entities"
VOCAB_GRAPH = "/graph/vocab"
CATALOG_GRAPH = "/graph/catalog"
CONTEXT = "/context/edm.jsonld"
AGGREGATION = "#aggregation"
ENTITIES = "/entity/"
LINKS = "/link/"
THUMBNAILS = "/thumbnail/"
# Our own few terms.
TERMS = "/vocab"

# A record's URL takes these to choose a format, so no id may end in one.
SUFFIXES = (".jsonld", ".json", ".ttl", ".rdf", ".xml", ".nt", ".html")

_DATASET_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,63}")
_PLAIN_ID = re.compile(r"[A-Za-z0-9_]([A-Za-z0-9_.:-]{0,118}[A-Za-z0-9_])?")
_NOT_PLAIN = re.compile(r"[^A-Za-z0-9_]+")


def check_dataset_name(name: str) -> str:
    if not _DATASET_NAME.fullmatch(name):
        raise UsageError(
            f"{name!r} cannot name a dataset, because the name is part of every IRI. Use up to "
            "64 ASCII letters, digits, hyphens and underscores, such as city-museum."
        )
    return name


def local_id(source_id: str) -> str:
    """The last segment of an item's IRI.

    An id that is safe in a URL stays as it is. Any other becomes its readable end, a tilde
    and a hash; safe ids have no tilde, so the two kinds never meet.
    """
    if _PLAIN_ID.fullmatch(source_id) and not source_id.endswith(SUFFIXES):
        return source_id
    readable = _NOT_PLAIN.sub("-", source_id.split("://")[-1])[-48:].strip("-")
    digest = hashlib.blake2b(source_id.encode("utf-8", "surrogatepass"), digest_size=8)
    return f"{readable}~{digest.hexdigest()}"


def item(dataset: str, local: str) -> str:
    return f"/item/{dataset}/{local}"


def links_of(dataset: str) -> str:
    """How the IRIs of a dataset's links begin."""
    return f"{LINKS}{dataset}/"


def dataset(name: str) -> str:
    return f"/dataset/{name}"


def dataset_graph(name: str) -> str:
    return f"/graph/dataset/{name}"


def links_graph(name: str) -> str:
    return f"/graph/links/{name}"
