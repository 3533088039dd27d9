"""What a rights statement lets people do, in Europeana's three categories."""

from functools import lru_cache

from muniment.kg.quality import content

CATEGORIES = ("open", "restricted", "permission")
_BY_HIGHEST_TIER = dict(zip((4, 3, 2), CATEGORIES, strict=True))


@lru_cache(maxsize=1024)
def category(rights: str) -> str:
    """Without a known statement, one has to ask."""
    return _BY_HIGHEST_TIER[content.cap(rights)]
