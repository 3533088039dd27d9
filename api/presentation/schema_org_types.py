"""Choose a record's schema.org type, from edm:type and the words of its other types."""

import re
import tomllib
from functools import cache
from importlib.resources import files

from muniment.api.presentation import media
from muniment.api.presentation.record import Record
from muniment.ingest.folding import fold

_BY_EDM_TYPE = {"SOUND": "AudioObject", "VIDEO": "VideoObject", "3D": "3DModel"}
_PAINT = re.compile(r"\b(?:(?:oil|tempera|acrylic)(?: paint)? on|huile sur|ol auf|olieverf op)\b")
_LOCAL_NAME = re.compile(r"[^/#]*$")


def type_of(record: Record) -> str:
    cho = record.cho
    edm_type = next(iter(cho.texts("edm:type")), "")
    if edm_type in _BY_EDM_TYPE:
        return _BY_EDM_TYPE[edm_type]
    for value in cho.get("dc:type") + cho.get("edm:hasType"):
        said = [name.text for name in record.names(value)]
        if isinstance(value, str):
            said += _LOCAL_NAME.findall(value)
        for word in re.findall(r"\w+", fold(" ".join(said))):
            for form in (word, word.removesuffix("s"), word.removesuffix("en")):
                if form in _types():
                    return _types()[form]
    if _PAINT.search(fold(" ".join(text.text for text in record.words(cho, "dcterms:medium")))):
        return "Painting"
    first_view = next((file.kind for file in media.views(record)), "")
    return _BY_EDM_TYPE.get(edm_type or first_view.upper(), "CreativeWork")


@cache
def _types() -> dict[str, str]:
    text = files("muniment.vocab").joinpath("schema_org_types.toml").read_text(encoding="utf-8")
    return {fold(w): kind for kind, words in tomllib.loads(text).items() for w in words.split()}
