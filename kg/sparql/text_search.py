"""Text search inside SPARQL."""

from muniment.kg.settings import Settings


def with_matches(query: str, settings: Settings) -> str:
    return query
