"""Find the hits that are one object: by IRI, by edm:isShownBy, or else by edm:isShownAt."""

import hashlib
import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from muniment.ingest.federated.summaries import Summary

MARK_BYTES = 5
_SCHEME = re.compile(r"^https?://(www\.)?", re.IGNORECASE)


@dataclass
class Merged:
    first: Summary
    others: list[Summary] = field(default_factory=list)


def merge(found: Iterable[Summary], shown: list[bytes]) -> list[Merged]:
    """The first of each object stands for it. `shown` has earlier pages' marks, and gets these."""
    holders: dict[bytes, Merged | None] = dict.fromkeys(shown)
    merged = []
    for summary in found:
        own, sought = _marks(summary)
        known = next((mark for mark in sought if mark in holders), None)
        if known is None:
            holder: Merged | None = Merged(summary)
            merged.append(holder)
        elif holder := holders[known]:
            holder.others.append(summary)
        for mark in own:
            if mark not in holders:
                holders[mark] = holder
                shown.append(mark)
    return [holder for holder in merged if holder]


def _marks(summary: Summary) -> tuple[list[bytes], list[bytes]]:
    """Those it is known by, and those that a duplicate of it may be known by."""
    file, page = _address(summary.is_shown_by), _address(summary.is_shown_at)
    own = [
        f"iri {address}" for iri in (summary.iri, *summary.same_as) if (address := _address(iri))
    ]
    own += [f"file {file}"] if file else []
    sought = list(own)
    if page:  # Two different files on one page are two objects.
        own.append(f"page with file {page}" if file else f"page {page}")
        sought += [f"page {page}"] if file else [f"page {page}", f"page with file {page}"]
    return list(map(_mark, own)), list(map(_mark, sought))


def _address(url: str | None) -> str:
    """Empty for a site's home page, which many records give for want of their own."""
    host, _, path = _SCHEME.sub("", url or "").rstrip("/").partition("/")
    return f"{host.lower()}/{path}" if path else ""


def _mark(text: str) -> bytes:
    return hashlib.blake2b(text.encode(), digest_size=MARK_BYTES).digest()
