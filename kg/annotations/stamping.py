"""Put what the server vouches for into a client's document, and the client's claims aside."""

from contextlib import suppress
from typing import Any

from pyoxigraph import NamedNode

from muniment.kg.access import Actor
from muniment.kg.annotations.stored import Json
from muniment.kg.errors import Conflict

CLAIMED = "claimed"
_TERMS = ("creator", "created", "modified")
_SERVERS = (
    *_TERMS,
    *(start + term for start in ("dcterms:", "http://purl.org/dc/terms/") for term in _TERMS),
    CLAIMED,
)


def as_created(document: Json, iri: str, creator: Actor, at: str, base_url: str) -> Json:
    ours: Json = {"id": base_url + iri, "created": at}
    if creator.signed_in:
        ours["creator"] = {"id": base_url + creator.iri, "type": "Person", "name": creator.name}
    given, via = given_iri(document), values(document.get("via"))
    if given and given not in (ours["id"], *via):
        ours["via"] = [*via, given] if via else given
    return _merged(document, ours, {key: document[key] for key in _SERVERS if key in document})


def as_replaced(document: Json, before: Json, at: str) -> Json:
    """A value that the client leaves out, or only echoes, is kept."""
    given, via = given_iri(document), values(before.get("via"))
    if given and given not in (before["id"], *via):
        raise Conflict(f"id: this annotation is {before['id']}. Send that id, or none.")
    for key, besides in (("canonical", set()), ("via", {given})):
        was, sent = (set(map(str, values(each.get(key)))) for each in (before, document))
        if was and sent and (was ^ sent) - besides:
            raise Conflict(f"{key}: it cannot change once set. Send it as it is, or leave it out.")
    kept = ("id", "created", "creator", "canonical", "via")
    ours = {key: before[key] for key in kept if key in before} | {"modified": at}
    claims = {
        key: document[key]
        for key in _SERVERS
        if key in document and key != CLAIMED and document[key] != before.get(key)
    }
    return _merged(document, ours, before.get(CLAIMED, {}) | claims)


def given_iri(document: Json) -> str:
    """The client's own id, unless it is no IRI, as Annotorious's are not."""
    for given in values(document.get("id", document.get("@id"))):
        with suppress(ValueError, TypeError):
            return NamedNode(given).value
    return ""


def values(said: Any) -> list[Any]:
    return said if isinstance(said, list) else [] if said is None else [said]


def _merged(document: Json, ours: Json, claims: Json) -> Json:
    """Each key stays where the client had it."""
    ours = ours | ({CLAIMED: claims} if claims else {})
    start = {} if "id" in document else {"@context": document["@context"], "id": None}
    theirs = {k: v for k, v in document.items() if k in ours or k not in (*_SERVERS, "@id")}
    return start | theirs | ours
