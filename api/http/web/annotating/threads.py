"""A record's annotations with their replies, as one reader chose to see them."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from fastapi import Request

from muniment.api.http.callers import caller
from muniment.api.http.installation import open_journal, settings_of
from muniment.api.http.web.annotating import bodies, regions
from muniment.api.presentation.record import Record
from muniment.kg.access import Actor, Level, allows
from muniment.kg.annotations import finding, model, permissions, stored
from muniment.kg.annotations.stored import Annotation
from muniment.kg.feedback import reactions, trust
from muniment.kg.journal.database import Journal
from muniment.kg.journal.records import StoredRecord
from muniment.kg.model import Literal

_THREADS_PER_PAGE = 30
_MOST_REPLIES = 300
# Set by the page's script, so that the choice holds from record to record.
_COOKIE = "muniment_annotations"
_CORRECTABLE = {
    "dc:title": "Title",
    "dc:creator": "Creator",
    "dc:contributor": "Contributor",
    "dcterms:created": "Date of creation",
    "dc:date": "Date",
    "dc:description": "Description",
    "dc:subject": "Subject",
    "dc:type": "Type",
    "dcterms:spatial": "Place",
    "dcterms:medium": "Medium",
    "dcterms:extent": "Size",
    "dcterms:provenance": "Provenance",
}


@dataclass
class Note:
    number: int
    iri: str
    # Empty for a stranger.
    author: str
    created: str
    motivations: tuple[str, ...]
    bodies: list[bodies.Body]
    selection: regions.Selection
    standing: reactions.Standing
    may_change: bool
    has_own_text: bool
    # All of a thread's replies are in its first note, oldest first.
    replies: list["Note"] = field(default_factory=list)
    # For a reply to a reply.
    answers: "Note | None" = None


class Discussion(NamedTuple):
    whose: str
    notes: list[Note]
    # Of threads: those that the reader chose to see, and all.
    chosen: int
    total: int
    # The `before` of the next page, or 0.
    older: int
    has_more_replies: bool
    trusted: list[str]
    may_post: bool
    # For proposing a correction: each field's name in words, and its values.
    fields: dict[str, tuple[str, list[Literal]]]


def discussion(request: Request, record: StoredRecord) -> Discussion:
    settings, user = settings_of(request), caller(request)
    base_url, described = settings.base_url, Record(record.lines, settings.base_url)
    whose, before = _whose(request, user), request.query_params.get("before", "")
    with open_journal(request) as journal, journal.reading():
        reader = _Reader(journal, user, base_url, regions.surfaces(described))
        creators = finding.creators_named(
            journal, request.query_params.getlist("creator"), base_url
        )
        if whose == "trusted":
            creators |= trust.circle_of(journal, user)
        everyone = finding.Query(targets=list(reader.surfaces))
        query = everyone if whose == "all" else replace(everyone, creators=creators)
        chosen = left = finding.ids(journal, query, base_url, 0, -1)
        if before.isdecimal() and len(before) < 19:
            left = [id for id in chosen if id < int(before)]
        page = stored.portions(journal, left[-_THREADS_PER_PAGE:])[-1]
        notes = [reader.note(each) for each in stored.by_ids(journal, page)]
        return Discussion(
            whose,
            notes[::-1],
            len(chosen),
            finding.count(journal, everyone, base_url),
            page[0] if len(page) < len(left) else 0,
            not reader.add_replies(notes, query),
            [other.name for other in trust.trusted_by(journal, user)] if user.signed_in else [],
            user.signed_in or settings.anonymous_annotations,
            {
                name: (label, described.words(described.cho, name))
                for name, label in _CORRECTABLE.items()
            },
        )


def _whose(request: Request, user: Actor) -> str:
    asked = request.query_params
    if "annotations" in asked or "creator" in asked:
        whose = asked.get("annotations", "none")
    else:
        whose = request.cookies.get(_COOKIE, "all")
    return whose if whose == "none" or (whose == "trusted" and user.signed_in) else "all"


class _Reader(NamedTuple):
    journal: Journal
    user: Actor
    base_url: str
    surfaces: dict[str, regions.Surface]

    def note(self, annotation: Annotation) -> Note:
        journal, document = self.journal, annotation.document(self.base_url)
        facts, said = model.facts(document), bodies.read(journal, document, self.base_url)
        if not said and "linking" in facts.motivations:
            said = bodies.links(iri for iri in facts.targets if iri not in self.surfaces)
        return Note(
            annotation.id,
            document["id"],
            document.get("creator", {}).get("name", ""),
            annotation.created,
            facts.motivations,
            said,
            regions.selection(document, self.surfaces),
            reactions.standing(journal, self.user, annotation.iri),
            allows(journal, self.user, permissions.thing(journal, annotation), Level.OWN),
            bodies.has_own_text(document),
        )

    def add_replies(self, notes: list[Note], query: finding.Query) -> bool:
        """Whether there was room for them all."""
        first_of = {note.iri: note for note in notes}
        seen, parents = {note.number for note in notes}, dict(first_of)
        room, bytes_left, is_whole = _MOST_REPLIES, stored.MOST_BYTES, True
        while parents and is_whole:
            asked = replace(query, targets=list(parents))
            ids = finding.ids(self.journal, asked, self.base_url, 0, room + len(seen) + 1)
            new = [id for id in ids if id not in seen]
            fitting = stored.portions(self.journal, new[:room])[0] if bytes_left > 0 else []
            is_whole, room, reached = len(fitting) == len(new), room - len(fitting), {}
            for annotation in stored.by_ids(self.journal, fitting):
                seen.add(annotation.id)
                bytes_left -= annotation.size
                targets = model.facts(annotation.document(self.base_url)).targets
                named = (parents.get(iri.partition("#")[0]) for iri in targets)
                if parent := next(filter(None, named), None):
                    reply = self.note(annotation)
                    first = first_of[reply.iri] = first_of[parent.iri]
                    reply.answers = None if parent is first else parent
                    first.replies.append(reply)
                    reached[reply.iri] = reply
            parents = reached
        for note in notes:
            note.replies.sort(key=lambda reply: reply.number)
        return is_whole
