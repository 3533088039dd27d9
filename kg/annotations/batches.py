"""Import and export many annotations at once."""

import json
from collections.abc import Iterator
from typing import Any, NamedTuple

from muniment.kg.access import MEMBERSHIP, Actor, Level, require
from muniment.kg.annotations import containers, finding, model, naming, stamping, stored, writing
from muniment.kg.annotations.stored import Json
from muniment.kg.errors import FormatError, TooLarge, UsageError
from muniment.kg.graphs.names import relative
from muniment.kg.journal import changes
from muniment.kg.journal.database import Journal

EXPORT = "/api/annotations/export"
_MOST_FAULTS = 20


class Imported(NamedTuple):
    # The IRIs, in the order given.
    created: list[str]
    # The ids of those that were here already.
    skipped: list[str]


def import_all(
    journal: Journal, base_url: str, actor: Actor, batch: Any, container: str, most: int | None
) -> Imported:
    """All of them or, if one is refused, none."""
    require(journal, actor, MEMBERSHIP)
    containers.reach(journal, actor, container, Level.WRITE)
    given = _members(batch, None)
    if most and len(given) > most:
        raise TooLarge(f"The batch has {len(given):,} annotations. Send up to {most:,} at a time.")
    documents = _checked(given)
    done = Imported([], [])
    with changes.changing(journal, interactive=True) as writer:
        containers.reach(journal, actor, container, Level.WRITE)
        ids = [stamping.given_iri(document) for document in documents]
        known = {id for id in ids if _is_here(journal, actor, container, relative(id, base_url))}
        for id, document in zip(ids, documents, strict=True):
            if id in known:
                done.skipped.append(id)
                continue
            # So an export that is read into a new installation keeps its IRIs.
            slug = id.rpartition("/")[2] if id.startswith(base_url + stored.ROOT) else ""
            added = writing.add(journal, writer, actor, document, container, slug, base_url)
            done.created.append(base_url + added.iri)
    return done


def export(
    journal: Journal, base_url: str, query: finding.Query, filters: str = ""
) -> Iterator[str]:
    """One AnnotationPage, in pieces. `filters` is the query as it goes in the page's URL."""
    container = "" if query.container is None else f"container={query.container}"
    iri = f"{base_url}{EXPORT}?{'&'.join(filter(None, (container, filters)))}".removesuffix("?")
    part_of = {"id": base_url + naming.container_iri(query.container or "")}
    head = {"@context": model.CONTEXT, "id": iri, "type": "AnnotationPage", "partOf": part_of}
    yield json.dumps(head)[:-1] + ', "items": ['
    for number, some in enumerate(finding.in_batches(journal, query, base_url)):
        texts = (json.dumps(each.document(base_url), ensure_ascii=False) for each in some)
        yield (",\n" if number else "\n") + ",\n".join(texts)
    yield "\n]}\n"


def _members(batch: Any, context: Any) -> list[Any]:
    """Of a list, a page or a collection. They inherit its context."""
    if isinstance(batch, list):
        return [
            {"@context": context} | member if context and isinstance(member, dict) else member
            for member in batch
        ]
    kinds = stamping.values(batch.get("type")) if isinstance(batch, dict) else []
    if "AnnotationCollection" in kinds:
        page, context, found = batch.get("first"), batch.get("@context"), []
        while isinstance(page, dict):
            found += _members(stamping.values(page.get("items")), page.get("@context", context))
            page = page.get("next")
        if page:
            raise FormatError(
                "The collection links to pages that are not in it, and no link is followed. "
                "Import each page."
            )
        return found
    if "AnnotationPage" in kinds:
        return _members(stamping.values(batch.get("items")), batch.get("@context"))
    return [batch]


def _checked(given: list[Any]) -> list[Json]:
    documents, faults = [], []
    for number, document in enumerate(given, 1):
        try:
            documents.append(model.checked(document))
        except (UsageError, FormatError, TooLarge) as error:
            faults.append(f"Annotation {number}: {error}")
            if len(faults) == _MOST_FAULTS:
                break
    if faults:
        raise FormatError("\n".join([*faults, "Nothing was imported. Correct these, and repeat."]))
    return documents


def _is_here(journal: Journal, actor: Actor, container: str, iri: str) -> bool:
    """Itself, or a copy that this user made."""
    return bool(
        journal.value(
            "SELECT 1 FROM annotations WHERE iri = ?1 AND container = ?2 AND state = 'live' "
            "UNION ALL SELECT 1 FROM annotation_terms CROSS JOIN annotations ON id = annotation "
            "WHERE kind = 'via' AND term = ?1 AND container = ?2 AND creator = ?3",
            *(iri, container, actor.id),
        )
    )
