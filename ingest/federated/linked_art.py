"""EDM from as much of Linked Art as the Rijksmuseum uses."""

import re
from typing import Any

from muniment.ingest.federated.describing import Description
from muniment.kg.json_values import as_list
from muniment.kg.model import Node

_AAT = "http://vocab.getty.edu/aat/"
_LANGUAGES = {f"{_AAT}300388277": "en", f"{_AAT}300388256": "nl"}
_STATEMENTS = {
    f"{_AAT}300435452": "dc:description",
    f"{_AAT}300435429": "dcterms:medium",
    f"{_AAT}300435430": "dcterms:extent",
    f"{_AAT}300444174": "dcterms:provenance",
}
_WHOLE_IMAGE = re.compile(r"/full/(?:max|full)/(?=0/default\.)")


def ids(references: Any) -> list[str]:
    """A reference is a string or an object."""
    return [r if isinstance(r, str) else r.get("id", "") for r in as_list(references)]


def _below(thing: Any, *path: str) -> list[Any]:
    found = [thing]
    for key in path:
        found = [v for part in found if isinstance(part, dict) for v in as_list(part.get(key))]
    return found


def edm(thing: Any, visual: Any, image: Any, museum: str) -> list[Node]:
    record = Description(thing["id"], museum, "IMAGE")
    record.text("edm:dataProvider", museum)

    def content(name: str, statement: Any) -> None:
        language = next((_LANGUAGES.get(iri, "") for iri in ids(statement.get("language"))), "")
        record.text(name, statement.get("content"), language)

    for name in _below(thing, "identified_by"):
        content("dc:title" if name.get("type") == "Name" else "dc:identifier", name)
    for statement in _below(thing, "referred_to_by"):
        for kind in _STATEMENTS.keys() & ids(statement.get("classified_as")):
            content(_STATEMENTS[kind], statement)
    for label in _below(thing, "classified_as", "notation"):
        language = label.get("@language")
        record.text("dc:type", label.get("@value"), language if language in ("en", "nl") else "")
    making = thing.get("produced_by")
    for date in _below(making, "timespan", "identified_by"):
        content("dcterms:created", date)
    for step in [making, *_below(making, "part")]:
        for name, key in (("dc:creator", "carried_out_by"), ("dcterms:spatial", "took_place_at")):
            for party in _below(step, key):
                labels = sorted(_below(party, "notation"), key=lambda n: n.get("@language") != "en")
                record.text(name, [label.get("@value") for label in labels[:1]])
    if not record.nodes[0].get("dc:creator"):
        record.text("dc:creator", _below(making, "referred_to_by", "content")[:1])

    record.link("owl:sameAs", ids(thing.get("equivalent")))
    pages = _below(thing, "subject_of", "digitally_carried_by", "access_point")
    record.link("edm:isShownAt", ids(pages), thing["id"])
    for address in ids(image.get("access_point"))[:1]:
        record.link("edm:isShownBy", address)
        record.link("edm:object", _WHOLE_IMAGE.sub("/full/400,/", address))
    # The licence under `subject_of` is that of the metadata, and says nothing of the image.
    record.rights(ids(_below(visual, "subject_to", "classified_as")))
    return record.nodes
