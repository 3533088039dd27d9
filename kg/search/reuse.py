"""What a rights statement lets people do, in Europeana's three categories."""

from functools import lru_cache

from muniment.kg.quality import content

CATEGORIES = ("open", "restricted", "permission")
_BY_HIGHEST_TIER = dict(zip((4, 3, 2), CATEGORIES, strict=True))


@lru_cache(maxsize=1024)
def category(*statements: str) -> str:
    """Of several the strictest holds. Without a known one, one has to ask."""
    return _BY_HIGHEST_TIER[min(map(content.cap, statements or [""]))]
