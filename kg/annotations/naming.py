"""Mint the last segment of an annotation's or a container's IRI."""

import re
import secrets
from urllib.parse import unquote

from anyascii import anyascii

from muniment.kg import iris
from muniment.kg.annotations.stored import ROOT
from muniment.kg.journal.database import Journal

_LONGEST = 64


def container_iri(name: str) -> str:
    return f"{ROOT}{name}/" if name else ROOT


def free_segment(journal: Journal, container: str, wish: str) -> str:
    """The wish, made safe for a URL, unless it was ever used. Call it in a transaction."""
    plain = anyascii(unquote(wish[: _LONGEST * 12]))
    segment = re.sub(r"[^A-Za-z0-9_.-]+", "-", plain)[:_LONGEST].strip("-.")
    while not segment or segment.endswith(iris.SUFFIXES) or _is_taken(journal, container, segment):
        segment = secrets.token_hex(8)
    return segment


def _is_taken(journal: Journal, container: str, segment: str) -> bool:
    """An annotation and a container never differ by the last slash alone."""
    iri = container_iri(container) + segment
    if journal.value("SELECT 1 FROM annotations WHERE iri = ?", iri):
        return True
    return not container and bool(journal.value("SELECT 1 FROM containers WHERE name = ?", segment))
