"""Give properties their EDM names: misspelt ones, and Dublin Core terms that EDM lacks."""

import re

from muniment.ingest.draft import Repair
from muniment.kg import edm
from muniment.kg.model import Node

_ELEMENTS = (
    "contributor coverage creator date description format identifier language publisher "
    "relation rights source subject title type"
)
_REFINEMENTS = {
    "dc:description": "abstract bibliographicCitation",
    "dc:date": "available dateAccepted dateCopyrighted dateSubmitted modified valid",
    "dc:rights": "accessRights license rightsHolder",
}
_NEAREST = {
    **{f"dcterms:{name}": f"dc:{name}" for name in _ELEMENTS.split()},
    **{f"dcterms:{name}": broad for broad, names in _REFINEMENTS.items() for name in names.split()},
    # Refinements written in the namespace of the fifteen elements.
    **{
        name.replace("dcterms:", "dc:"): name for name in edm.CLASSES[edm.CHO] if "dcterms:" in name
    },
    **{f"dc:{name}": broad for broad, names in _REFINEMENTS.items() for name in names.split()},
    "rdaGr2:birthDate": "rdaGr2:dateOfBirth",
    "rdaGr2:deathDate": "rdaGr2:dateOfDeath",
}
_DOTTED = re.compile(r"http://purl\.org/dc/(?:elements/1\.1|terms)/(\w+)\.(\w+)")


def rename_properties(node: Node, repairs: list[Repair]) -> None:
    table = edm.ALL_CLASSES.get(node.kind, {})
    for name in [name for name in node.properties if name not in table]:
        nearest = _NEAREST.get(name) or _undotted(name) or edm.intended(name)
        if nearest in table and not (table[nearest].single and nearest in node.properties):
            node.set(nearest, node.get(nearest) + node.properties.pop(name))
            repairs.append(Repair("term", f"EDM has no {name}.", f"It became {nearest}."))


def _undotted(name: str) -> str:
    """Repositories write refinements as dc:date.issued or dc:identifier.uri."""
    match = _DOTTED.fullmatch(name)
    if not match:
        return ""
    refined = edm.intended(f"dcterms:{match[2]}")
    return refined if refined in edm.CLASSES[edm.CHO] else f"dc:{match[1].lower()}"
