"""What an annotation is found by. Asking and indexing spell a term the same way."""

import html
import re
from urllib.parse import quote, unquote_to_bytes

from muniment.kg.annotations import model
from muniment.kg.annotations.stamping import values
from muniment.kg.annotations.stored import Json
from muniment.kg.graphs.names import relative
from muniment.kg.namespaces import expand
from muniment.kg.search.folding import words

_MEDIA_FRAGMENT = re.compile(r"#(xywh|t)=.*", re.DOTALL)
_DELIMITERS = ":/?#@!$&'()*+,;=%"
_ESCAPE = re.compile(r"%[0-9A-Fa-f]{2}")
_END_TAG = re.compile(r"</[a-zA-Z][a-zA-Z0-9]*>")
_INLINE_TAG = re.compile(r"</?(?:a|b|em|i|mark|s|span|strong|sub|sup|u)\b[^<>]*>", re.IGNORECASE)
_TAG = re.compile(r"</?[a-zA-Z][^<>]*>")
_REFERENCE = re.compile(r"&#?\w{1,31};")


def of(document: Json, base_url: str) -> set[tuple[str, str]]:
    facts = model.facts(document)
    targets = {target(iri, base_url) for iri in facts.targets}
    return {
        *(("target", iri) for iri in targets),
        *(("target", iri.partition("#")[0]) for iri in targets),
        *(("body", address(iri, base_url)) for iri in facts.body_iris),
        *(("word", word) for text in facts.body_texts for word in words(_as_read(text))),
        *(("motivation", motivation(name, base_url)) for name in facts.motivations),
        *(("via", relative(str(iri), base_url)) for iri in values(document.get("via"))),
    }


def target(iri: str, base_url: str) -> str:
    return address(_MEDIA_FRAGMENT.sub("", iri), base_url)


def address(iri: str, base_url: str) -> str:
    """One spelling for `é`, `%C3%A9` and `%c3%a9`. `%2F` stays apart from `/`."""
    escaped = quote(relative(iri, base_url), safe=_DELIMITERS, errors="replace")
    return _ESCAPE.sub(lambda found: quote(unquote_to_bytes(found[0]), safe=""), escaped)


def motivation(name: str, base_url: str) -> str:
    return relative(name.removeprefix("oa:").removeprefix(expand("oa:")), base_url)


def _as_read(text: str) -> str:
    """Without its HTML, which Mirador sends with no `format` to say so."""
    if not _END_TAG.search(text):
        return text
    plain = _TAG.sub(" ", _INLINE_TAG.sub("", text))
    return _REFERENCE.sub(lambda found: html.unescape(found[0]), plain)
