"""Annotations that propose a value for a record's field, and moderators' verdicts on them."""

import re
from collections.abc import Iterator
from typing import Literal as Choice
from typing import NamedTuple, TypeAlias

from muniment.kg import iris
from muniment.kg.access import MODERATION, Actor, require
from muniment.kg.annotations import containers, model, permissions, stored
from muniment.kg.annotations.stored import Annotation, Json
from muniment.kg.errors import Conflict, NotFound, Outdated, UsageError
from muniment.kg.feedback import corrections
from muniment.kg.graphs.names import relative
from muniment.kg.journal import changes
from muniment.kg.journal.database import Journal

Verdict: TypeAlias = Choice["accepted", "declined"]

_SUFFIX = "|".join(map(re.escape, iris.SUFFIXES))
_RECORD = re.compile(rf"(/item/[^/#?]+/[^/#?]+?)(?:{_SUFFIX})?")


class Proposal(NamedTuple):
    annotation: Annotation
    item: str
    edits: list[model.Edit]


def waiting(
    journal: Journal, moderator: Actor, base_url: str, after: int = 0
) -> Iterator[Proposal]:
    """The public proposals that have no verdict on their present version, oldest first."""
    require(journal, moderator, MODERATION)
    ids = journal.db.execute(
        "SELECT id FROM annotation_terms JOIN annotations ON id = annotation "
        "WHERE kind = 'motivation' AND term = 'editing' AND annotation > ? "
        "AND (SELECT public FROM containers WHERE name = container) AND NOT EXISTS "
        "(SELECT 1 FROM verdicts WHERE annotation = id AND version = annotations.version) "
        "ORDER BY annotation",
        (after,),
    )
    for (id,) in ids.fetchall():
        for annotation in stored.by_ids(journal, [id]):
            document = annotation.document(base_url)
            items, edits = _records(document, base_url), model.edits(document)
            if edits and len(items) == 1 and corrections.current_version(journal, items[0]):
                yield Proposal(annotation, items[0], edits)


def verdict_on(journal: Journal, annotation: Annotation) -> str | None:
    judged = "SELECT verdict FROM verdicts WHERE annotation = ? AND version = ?"
    return str(journal.value(judged, annotation.id, annotation.version) or "") or None


def judge(
    journal: Journal, moderator: Actor, iri: str, verdict: Verdict, version: int, base_url: str
) -> None:
    """`version` is the one that the moderator read, since its author may change it meanwhile.

    Accepting replaces what was accepted of an earlier version. Declining leaves that alone.
    """
    with changes.changing(journal) as writer:
        require(journal, moderator, MODERATION)
        annotation = permissions.readable(journal, moderator, iri)
        if version != annotation.version:
            raise Outdated(
                f"version: the proposal is at version {annotation.version}. Read that, then judge."
            )
        proposal, before = _read(journal, annotation, base_url), verdict_on(journal, annotation)
        if verdict == before:
            return
        if "accepted" in (verdict, before):
            corrections.remove(journal, writer, annotation.id)
        for field, value, replaces in proposal.edits if verdict == "accepted" else ():
            value = relative(value, base_url) if isinstance(value, str) else value
            source = (annotation.id, annotation.iri)
            corrections.add(journal, writer, source, proposal.item, field, value, replaces)
        journal.db.execute(
            "REPLACE INTO verdicts VALUES (?, ?, ?, ?, ?)",
            (annotation.id, version, verdict, moderator.id, stored.now()),
        )


def reopen(journal: Journal, moderator: Actor, iri: str) -> None:
    """Take the verdict back, and its values out of the record, even if the annotation is gone."""
    with changes.changing(journal) as writer:
        require(journal, moderator, MODERATION)
        annotation = stored.get(journal, iri)
        forget = "DELETE FROM verdicts WHERE annotation = ?"
        if not annotation or not journal.db.execute(forget, (annotation.id,)).rowcount:
            raise NotFound("There is no verdict on such an annotation.")
        corrections.remove(journal, writer, annotation.id)


def _read(journal: Journal, annotation: Annotation, base_url: str) -> Proposal:
    if annotation.state != "live" or not containers.get(journal, annotation.container).public:
        raise Conflict("Only a public proposal that is not hidden can be judged.")
    document = annotation.document(base_url)
    items, edits = _records(document, base_url), model.edits(document)
    if not edits:
        raise UsageError(
            'The annotation proposes nothing. That needs a body with the purpose "editing", '
            "a `field`, and a `value` or a `source`."
        )
    if len(items) != 1:
        raise UsageError(f"A proposal has one record as its target, and this has {len(items)}.")
    if not corrections.current_version(journal, items[0]):
        raise Conflict(f"There is no record {items[0]}, or it was deleted.")
    return Proposal(annotation, items[0], edits)


def _records(document: Json, base_url: str) -> list[str]:
    found = (_RECORD.fullmatch(relative(iri, base_url)) for iri in model.facts(document).targets)
    return sorted({match[1] for match in found if match})
