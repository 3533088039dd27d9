"""What the keys and words of an annotation mean. No context is ever fetched."""

import json
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple, TypeAlias

import pyoxigraph

from muniment.kg import iris, namespaces
from muniment.kg.json_values import as_list

Json: TypeAlias = dict[str, Any]

CONTEXT = "http://www.w3.org/ns/anno.jsonld"
# Of an annotation, these are the server's to say. Of its parts, they are a client's claims.
VOUCHED = ("creator", "created", "modified")
OWN = f"{iris.TERMS}#"
# Stand-ins for IRIs that the model demands and some clients leave out.
UNSTATED_SOURCE = "urn:muniment:unstated"
RELATIVE = "urn:muniment:relative:"
EMBEDDED = "urn:muniment:embedded:"

_LDP = "http://www.w3.org/ns/ldp#"
_BESIDE_THE_W3C_TERMS: Json = {
    "assessing": "oa:assessing",
    **{word: OWN + word for word in ("transcribing", "translating", "captioning", "subtitling")},
    "field": {"@id": f"{OWN}field", "@type": "@field"},
    "replaces": f"{OWN}replaces",
    "ldp": _LDP,
    "BasicContainer": f"{_LDP}BasicContainer",
    "contains": {"@id": f"{_LDP}contains", "@type": "@id"},
}


class Term(NamedTuple):
    iri: str
    # What a string means: "@id", "@vocab", "@field" (a record's property), a datatype, or text.
    kind: str = ""
    is_list: bool = False


class Terms:
    def __init__(self, definitions: Json) -> None:
        self._definitions = definitions
        self._known: dict[str, Term | None] = {}

    def with_inline(self, context: object) -> "Terms":
        """A document's own context may add terms. It changes none of ours."""
        inline = [each for each in as_list(context) if isinstance(each, dict)]
        added = {key: meaning for each in inline for key, meaning in each.items()}
        return Terms(added | self._definitions) if added else self

    def term(self, key: str) -> Term | None:
        if key in self._known:
            return self._known[key]
        meaning = self._definitions.get(key)
        if meaning is None:
            iri = self.iri(key)
            return Term(iri) if iri else None
        found = self._known[key] = self._read(
            meaning if isinstance(meaning, dict) else {"@id": meaning}
        )
        return found

    def iri(self, text: str) -> str | None:
        """The IRI that a prefixed name or an absolute IRI stands for."""
        prefix, _, local = text.partition(":")
        namespace = self._definitions.get(prefix)
        if local and isinstance(namespace, str) and namespace.endswith(("/", "#")):
            text = namespace + local
        return text if is_iri(text) else None

    def word(self, text: str) -> str | None:
        """The IRI of a class, a motivation or a direction."""
        found = self.term(text)
        return found.iri if found else None

    def properties(self) -> frozenset[str]:
        return frozenset(filter(None, map(self.word, self._definitions)))

    def _read(self, meaning: Json) -> Term | None:
        name, kind = meaning.get("@id"), meaning.get("@type", "")
        if not isinstance(name, str) or not isinstance(kind, str):
            return None
        iri = name if name in _OWN_TERMS else self.iri(name)
        kind = kind if kind in ("@id", "@vocab", "@field") else self.iri(kind) or ""
        return Term(iri, kind, meaning.get("@container") == "@list") if iri else None


_OWN_TERMS = {OWN + word for word in _BESIDE_THE_W3C_TERMS}


@cache
def bundled() -> Terms:
    text = files("muniment.vocab").joinpath("annotation.jsonld").read_bytes()
    return Terms(json.loads(text)["@context"] | _BESIDE_THE_W3C_TERMS)


def field_iri(text: str) -> str | None:
    """A record's property goes by the prefixes that records use."""
    iri = namespaces.expand(text)
    return iri if is_iri(iri) else None


def is_iri(text: object) -> bool:
    if not isinstance(text, str) or ":" not in text:
        return False
    try:
        pyoxigraph.NamedNode(text)
    except ValueError:
        return False
    return True


def id_of(node: Json) -> Any:
    return node.get("id", node.get("@id"))


def types_of(node: Json) -> list[Any]:
    return as_list(node.get("type", node.get("@type")))
