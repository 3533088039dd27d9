"""Find a record's manifest, or a part of it, by its IRI."""

from muniment.api.presentation import annotating, listings, manifests
from muniment.api.presentation.record import Record
from muniment.api.presentation.texts import Json
from muniment.kg.annotations.finding import Query, find
from muniment.kg.errors import Gone, NotFound
from muniment.kg.journal import records
from muniment.kg.journal.database import Journal

_PATIENCE_SECONDS = 5


def record_with_media(journal: Journal, base_url: str, dataset: str, local: str) -> Record:
    """Raises NotFound or Gone unless the record has a manifest."""
    stored = records.find(journal, dataset, local)
    if stored is None:
        raise NotFound(f"The dataset {dataset} has no record {local}.")
    if not stored.lines:
        raise Gone(f"The record {local} of {dataset} was deleted.")
    record = Record(stored.lines, base_url)
    if record.media_links:
        return record
    listings.catch_up(journal, _PATIENCE_SECONDS)
    if listings.had_media(journal, dataset, local):
        raise Gone(f"The record {local} of {dataset} no longer has media. See {record.cho.id}.")
    raise NotFound(f"The record {local} of {dataset} has no media. See {record.cho.id}.")


def annotated_manifest(journal: Journal, record: Record) -> Json:
    """Made anew for each request, so its ETag, a hash of its bytes, follows the annotations."""
    manifest, base_url = manifests.manifest(record), record.base_url
    shown = annotating.places(record, manifest)
    found = find(journal, Query(targets=list(shown)), base_url, limit=annotating.MOST_ANNOTATIONS)
    annotating.attach(record, manifest, shown, [each.document(base_url) for each in found])
    return manifest


def part_of(manifest: Json, iri: str) -> Json:
    """A canvas, a page of annotations or a painting annotation, as a document of its own."""
    waiting = [manifest]
    while waiting:
        part = waiting.pop()
        if part["id"] == iri:
            parent = {"partOf": [{"id": manifest["id"], "type": "Manifest"}]}
            return {"@context": manifests.CONTEXT} | part | (parent if "items" in part else {})
        waiting += [*part.get("items", ()), *part.get("annotations", ())]
    raise NotFound(f"The manifest {manifest['id']} has no such part.")
