"""Judge a file, and what is said of it, before anything is kept."""

import codecs
import re
from dataclasses import asdict, replace
from pathlib import Path

from muniment.ingest.http import is_web_url
from muniment.ingest.media import mime_types
from muniment.ingest.media.measuring import Measurer, type_and_size
from muniment.ingest.media.reading import MissingLibrary, Reading
from muniment.ingest.repairs import languages, links, rights
from muniment.kg.errors import FormatError, UsageError
from muniment.kg.groups import texts
from muniment.kg.uploads.model import Details

PLAIN_TEXT = "text/plain"
_MOST_CHARACTERS = {"description": texts.MAX_TEXT, "rights": 1000}
_KINDS = "Send an image, a PDF, plain text, audio or video."


def checked(details: Details) -> Details:
    """In standard form."""
    given = {name: text.strip() for name, text in asdict(details).items()}
    for name, text in given.items():
        texts.check(name, text, _MOST_CHARACTERS.get(name, texts.MAX_TITLE))
    details = Details(**given)
    if not details.title:
        raise UsageError("There is no title. Give one.")
    statement = next(iter(rights.statements_in(details.rights)), details.rights)
    statement = rights.canonical(statement) or statement
    if not (is_web_url(statement) and links.is_legal(statement)):
        raise UsageError(
            f"rights is {details.rights!r}. Give a licence such as CC BY 4.0, or a URI such as "
            "http://rightsstatements.org/vocab/InC/1.0/."
        )
    language = languages.tag_for(details.language) if details.language else ""
    if details.language and not language:
        raise UsageError(f"language is {details.language!r}. Give a code such as en.")
    return replace(details, rights=statement, language=language or "")


def plain_name(given: str) -> str:
    """A file's name without its folders, fit to be shown."""
    name = re.split(r"[/\\]", given)[-1]
    return "".join(filter(str.isprintable, name)).strip()[-200:] or "upload"


def examined(measurer: Measurer, path: Path, name: str) -> Reading:
    """Only the content decides the type. Whatever a browser could run is refused."""
    known = type_and_size(path, "")
    if not known.byte_size:
        raise FormatError(f"{name} is empty. {_KINDS}")
    kind = _type_of_wide_text(path) or known.mime_type
    if kind == PLAIN_TEXT:
        return _pictured(Reading(replace(known, mime_type=kind)))
    if kind in (mime_types.HTML, "image/svg+xml"):
        raise FormatError(f"{name} is {kind}, which can hold scripts. Save it as PDF or PNG.")
    if kind != mime_types.PDF and not kind.startswith(("image/", "audio/", "video/")):
        raise FormatError(f"{name} is not of a kind that can be uploaded. {_KINDS}")
    try:
        reading = measurer.measure(path)
    except MissingLibrary as missing:
        return Reading(known, shortfall=f"Only its type and size are known. {missing}")
    if reading.measurement.is_damaged:
        raise FormatError(f"{name}: {reading.shortfall}")
    return _pictured(reading)


def _pictured(reading: Reading) -> Reading:
    """An image gets no emblem, which would pass for its likeness and raise its tier."""
    family = reading.measurement.mime_type.partition("/")[0]
    if reading.thumbnail or family == "image":
        return reading
    try:
        from muniment.ingest.media.emblems import emblem
    except ImportError:  # Pillow is in the extra `media`
        return reading
    return reading._replace(thumbnail=emblem(family))


def _type_of_wide_text(path: Path) -> str:
    with path.open("rb") as file:
        head = file.read(mime_types.HEAD_BYTES)
    if not head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return ""
    kind = mime_types.mime_type(head.decode("utf-16", "replace").encode())
    return kind if kind in (PLAIN_TEXT, mime_types.HTML, "image/svg+xml") else mime_types.UNKNOWN
