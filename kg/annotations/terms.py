"""What an annotation is found by. Asking and indexing spell a term the same way."""

import re

from muniment.kg.annotations import model
from muniment.kg.annotations.stamping import values
from muniment.kg.annotations.stored import Json
from muniment.kg.graphs.names import relative
from muniment.kg.namespaces import expand
from muniment.kg.search.folding import words

_MEDIA_FRAGMENT = re.compile(r"#(xywh|t)=.*", re.DOTALL)


def of(document: Json, base_url: str) -> set[tuple[str, str]]:
    facts = model.facts(document)
    targets = {target(iri, base_url) for iri in facts.targets}
    return {
        *(("target", iri) for iri in targets),
        *(("target", iri.partition("#")[0]) for iri in targets),
        *(("body", relative(iri, base_url)) for iri in facts.body_iris),
        *(("word", word) for text in facts.body_texts for word in words(text)),
        *(("motivation", motivation(name, base_url)) for name in facts.motivations),
        *(("via", relative(str(iri), base_url)) for iri in values(document.get("via"))),
    }


def target(iri: str, base_url: str) -> str:
    return relative(_MEDIA_FRAGMENT.sub("", iri), base_url)


def motivation(name: str, base_url: str) -> str:
    return relative(name.removeprefix("oa:").removeprefix(expand("oa:")), base_url)
