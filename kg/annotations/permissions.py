"""Hand an annotation to a caller who may have it."""

from muniment.kg.access import MEMBERSHIP, Actor, Level, Thing, allows, require
from muniment.kg.annotations import containers, stored
from muniment.kg.annotations.stored import Annotation
from muniment.kg.errors import Gone, NotFound
from muniment.kg.journal.database import Journal

_MISSING = "There is no such annotation."


def thing(journal: Journal, annotation: Annotation) -> Thing:
    within = containers.get(journal, annotation.container).thing()
    return Thing("annotation", annotation.iri, annotation.creator, moderated=True, within=within)


def readable(journal: Journal, actor: Actor, iri: str, *, even_deleted: bool = False) -> Annotation:
    """A hidden one, and with `even_deleted` a deleted one, is for its author and moderators."""
    annotation = stored.get(journal, iri)
    if not annotation:
        raise NotFound(_MISSING)
    its = thing(journal, annotation)
    require(journal, actor, its, Level.READ, missing=_MISSING)
    if annotation.state == "live":
        return annotation
    kept = ("hidden", "deleted") if even_deleted else ("hidden",)
    if annotation.state in kept and allows(journal, actor, its, Level.OWN):
        return annotation
    if annotation.state == "hidden":
        raise NotFound(_MISSING)
    raise Gone("The annotation was deleted.")


def changeable(journal: Journal, actor: Actor, iri: str) -> Annotation:
    require(journal, actor, MEMBERSHIP)
    annotation = readable(journal, actor, iri)
    require(journal, actor, thing(journal, annotation), Level.OWN, missing=_MISSING)
    return annotation
