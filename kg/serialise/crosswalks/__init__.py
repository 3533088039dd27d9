"""Output crosswalks: from a stored record's lines to one XML element in another schema."""

from collections.abc import Callable
from typing import NamedTuple

from muniment.kg.namespaces import PREFIXES
from muniment.kg.serialise.crosswalks import dublin_core, ese, europeana


class Crosswalk(NamedTuple):
    namespace: str
    schema: str
    # From lines and the base URL to an element that declares its own namespaces.
    write: Callable[[list[str], str], str]


CROSSWALKS = {
    "oai_dc": Crosswalk(dublin_core.NAMESPACE, dublin_core.SCHEMA, dublin_core.write),
    "edm": Crosswalk(PREFIXES["rdf"], europeana.SCHEMA, europeana.write),
    "ese": Crosswalk(PREFIXES["ese"], ese.SCHEMA, ese.write),
}
