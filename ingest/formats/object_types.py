"""Work out edm:type from the words in dc:type, from dc:format, or from the media file's name."""

import re
import tomllib
from functools import cache, lru_cache
from importlib.resources import files

from muniment.ingest.folding import fold
from muniment.kg.model import Node

_EXTENSION = re.compile(r"\.([a-z0-9]{2,5})(?:$|[?#&;])")
_MEDIA_TYPE = re.compile(r"\s*(image|audio|video|model|text|application)/([\w.+-]+)")
_BY_MAIN_TYPE = {"image": "IMAGE", "audio": "SOUND", "video": "VIDEO", "model": "3D"}
_DOCUMENTS = re.compile(r"pdf|msword|epub|rtf|postscript|wordprocessing|djvu|plain")


def work_out(cho: Node, media: list[str]) -> str:
    stated = [kind for text in cho.texts("dc:type") if (kind := of_words(text))]
    technical = [kind for text in cho.texts("dc:format") if (kind := _of_format(text))]
    technical += filter(None, map(of_file, media))
    # Where the record names two types, the files settle it.
    return next(
        (kind for kind in (*(k for k in technical if k in stated), *stated, *technical)), ""
    )


@lru_cache(maxsize=4096)
def of_words(text: str) -> str:
    """The longest known phrase decides, so that "moving image" is not taken for "image"."""
    if kind := _of_media_type(text):
        return kind
    if re.match(r"https?:|info:", text.strip()):
        text = re.split("[/#]", text.strip().rstrip("/"))[-1]
    words = re.findall(r"\w+", fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)))[:20]
    phrases = _table("words")
    for length in (3, 2, 1):
        for start in range(len(words) - length + 1):
            phrase = " ".join(words[start : start + length])
            for form in (phrase, phrase.removesuffix("s"), phrase.removesuffix("en")):
                if form in phrases:
                    return phrases[form]
    return ""


@lru_cache(maxsize=256)
def of_file(url: str) -> str:
    path = url.lower().partition("://")[2].partition("/")[2]
    extensions = _table("extensions")
    return next((extensions[e] for e in _EXTENSION.findall(path) if e in extensions), "")


@lru_cache(maxsize=4096)
def _of_format(text: str) -> str:
    return _of_media_type(text) or _table("extensions").get(text.strip(". \n").lower(), "")


def _of_media_type(text: str) -> str:
    match = _MEDIA_TYPE.match(text.lower())
    if not match:
        return ""
    return "TEXT" if _DOCUMENTS.search(match[2]) else _BY_MAIN_TYPE.get(match[1], "")


@cache
def _table(name: str) -> dict[str, str]:
    text = files("muniment.vocab").joinpath("types.toml").read_text(encoding="utf-8")
    return {
        " ".join(fold(entry).split()): kind
        for kind, entries in tomllib.loads(text)[name].items()
        for entry in entries.split(",")
    }
