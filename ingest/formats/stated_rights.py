"""The one rights statement that a source names for a file, if it names just one."""

from collections.abc import Iterable

from muniment.ingest.repairs import rights


def statement_of(texts: Iterable[str]) -> str:
    found = {rights.canonical(link): link for text in texts for link in rights.statements_in(text)}
    return next(iter(found.values())) if len(found) == 1 else ""
